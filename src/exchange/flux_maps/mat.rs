//! MAT files of version 5, with as much of the format as flux maps need.

/// The types of data elements, and the classes of arrays.
const INT8: u32 = 1;
const UINT16: u32 = 4;
const INT32: u32 = 5;
const UINT32: u32 = 6;
const DOUBLE: u32 = 9;
const MATRIX: u32 = 14;
const STRUCT_CLASS: u32 = 2;
const CHAR_CLASS: u32 = 4;
const DOUBLE_CLASS: u32 = 6;
/// Of a field's name, with its padding.
const NAME_BYTES: usize = 32;

pub(super) enum Value {
    /// Column after column.
    Numbers {
        rows: usize,
        values: Vec<f64>,
    },
    Text(&'static str),
    Struct(Vec<(&'static str, Value)>),
}

impl Value {
    pub fn number(value: f64) -> Self {
        Self::Numbers { rows: 1, values: vec![value] }
    }

    fn encoded(&self, name: &str) -> Vec<u8> {
        let (class, [rows, columns], contents) = match self {
            Self::Numbers { rows, values } => {
                let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
                (DOUBLE_CLASS, [*rows, values.len() / rows], element(DOUBLE, &bytes))
            }
            Self::Text(text) => {
                let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
                (CHAR_CLASS, [1, bytes.len() / 2], element(UINT16, &bytes))
            }
            Self::Struct(fields) => {
                // MATLAB expects this one element in the short form, with its size and type in one word.
                let mut contents = words(&[4 << 16 | INT32, NAME_BYTES as u32]);
                let names: String = fields.iter().map(|(name, _)| format!("{name:\0<NAME_BYTES$}")).collect();
                contents.extend(element(INT8, names.as_bytes()));
                contents.extend(fields.iter().flat_map(|(_, value)| value.encoded("")));
                (STRUCT_CLASS, [1, 1], contents)
            }
        };
        let flags = element(UINT32, &words(&[class, 0]));
        let size = element(INT32, &words(&[rows as u32, columns as u32]));
        element(MATRIX, &[flags, size, element(INT8, name.as_bytes()), contents].concat())
    }
}

fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// A tag and its data, padded to eight bytes.
fn element(kind: u32, data: &[u8]) -> Vec<u8> {
    let mut bytes = [&words(&[kind, data.len() as u32]), data].concat();
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    bytes
}

pub(super) fn file(variables: &[(&str, Value)]) -> Vec<u8> {
    let mut bytes = format!("{:<116}", "MATLAB 5.0 MAT-file, written by fluxgap").into_bytes();
    // No subsystem data, version 1, and the mark of little-endian numbers.
    bytes.extend([0; 8].into_iter().chain([0, 1]).chain(*b"IM"));
    bytes.extend(variables.iter().flat_map(|(name, value)| value.encoded(name)));
    bytes
}
