//! Text as people save it: any common encoding, any line ending.

use crate::error::{Error, Place, Result};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;
use std::path::Path;

/// Reads an input of at most `limit` bytes. Its lines end in `\n`, whatever they did on disk.
pub(crate) fn read_text(path: &Path, limit: u64) -> Result<String> {
    Ok(decode(&read_bytes(path, limit)?))
}

/// Like [`read_text`], for a file that may not be text.
pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let refuse = |problem: String, cure: &str| Error::input(Place::file(path), problem, cure);
    let unreadable = |error| refuse(format!("cannot read the file: {error}"), "check the path");
    let too_large = || {
        let problem = format!("the file is larger than the limit of {} MB", limit >> 20);
        refuse(problem, "check that this is the file you meant")
    };
    let file = std::fs::File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > limit {
        return Err(too_large());
    }
    // Pipes and devices state no length, so the read itself is bounded too.
    let mut bytes = Vec::new();
    file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit {
        return Err(too_large());
    }
    Ok(bytes)
}

/// Whether text reads as another encoding does when it is taken for Windows-1252.
pub(crate) fn is_garbled(text: &str) -> bool {
    let letters: Vec<char> = text.chars().collect();
    let is_high = |c: &char| ('\u{80}'..='\u{ff}').contains(c);
    letters.windows(2).any(|pair| pair[0] == 'Ã' && is_high(&pair[1]))
        || letters.windows(4).any(|run| run.iter().all(is_high))
}

/// Decodes UTF-8, UTF-16 with or without a byte-order mark, and otherwise Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let zeros = |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
    let text = if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        encoding.decode_without_bom_handling(&bytes[mark..]).0
    } else if zeros(1) > bytes.len() / 4 {
        UTF_16LE.decode_without_bom_handling(bytes).0
    } else if zeros(0) > bytes.len() / 4 {
        UTF_16BE.decode_without_bom_handling(bytes).0
    } else if let Ok(text) = std::str::from_utf8(bytes) {
        text.into()
    } else {
        WINDOWS_1252.decode_without_bom_handling(bytes).0
    };
    text.replace("\r\n", "\n").replace('\r', "\n")
}
