//! One web page that needs no other file.

use super::render::escaped;
use super::{Summary, Table, printable};

const STYLE: &str = "
body { margin: 0 auto; padding: 0 12px 40px; max-width: 1240px; color: #222; background: #fff;
  font: 16px/1.45 system-ui, sans-serif; }
h1 { font-size: 1.6em; margin: .8em 0 .3em; overflow-wrap: anywhere; }
h2 { font-size: 1.25em; margin: 1.4em 0 .5em; border-bottom: 1px solid #ccc; }
h3 { font-size: 1em; margin: .8em 0 .2em; color: #005a8d; }
nav { display: flex; flex-wrap: wrap; gap: .2em 1.1em; }
a { color: #005a8d; }
.grid { display: grid; gap: 14px 24px; grid-template-columns: repeat(auto-fill, minmax(min(100%, 480px), 1fr)); }
figure { margin: 0; }
svg { width: 100%; height: auto; display: block; }
figcaption, footer { color: #555; font-size: .9em; }
footer { margin-top: 2em; }
dl { display: grid; grid-template-columns: 10.5em 1fr; margin: 0; }
dt, dd { margin: 0; padding: .2em 0; border-top: 1px solid #eee; }
dt { color: #555; }
.wide { overflow-x: auto; }
table { border-collapse: collapse; font-size: .9em; font-variant-numeric: tabular-nums; }
th, td { padding: .2em .5em; border-bottom: 1px solid #eee; text-align: left; }
.number { text-align: right; }
.note { background: #fff6dc; border-left: 4px solid #e69f00; padding: .4em .7em; }
@media (max-width: 520px) { dl { grid-template-columns: 1fr; } dd { border-top: 0; padding-top: 0; } }
@media print { nav { display: none; } figure { break-inside: avoid; } }
";

fn text(text: &str) -> String {
    escaped(&printable(text))
}

/// `sections` are headings with their HTML.
pub(super) fn page(title: &str, notes: &[String], sections: &[(&str, String)], footer: &str) -> String {
    let title = text(title);
    let (mut links, mut body) = (String::new(), String::new());
    for (index, (heading, content)) in sections.iter().enumerate() {
        links += &format!("<a href=\"#part-{index}\">{}</a>\n", text(heading));
        body += &format!("<h2 id=\"part-{index}\">{}</h2>\n<div class=\"grid\">\n{content}</div>\n", text(heading));
    }
    let notes: String = notes.iter().map(|note| format!("<p class=\"note\">{}</p>\n", text(note))).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>{title}</title>\n\
         <style>{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n<nav>\n{links}</nav>\n{notes}{body}\
         <footer>{}</footer>\n</body>\n</html>\n",
        text(footer)
    )
}

/// HTML or SVG with a caption.
pub(super) fn figure(content: &str, caption: &str) -> String {
    format!("<figure>\n{content}<figcaption>{}</figcaption>\n</figure>\n", text(caption))
}

/// Text as it was typed.
pub(super) fn listing(typed: &str) -> String {
    format!("<pre class=\"wide\">{}</pre>\n", typed.lines().map(text).collect::<Vec<_>>().join("\n"))
}

/// One block for each heading.
pub(super) fn summary(summary: &Summary) -> String {
    let group = |lines: &[(String, Option<String>)]| {
        let (mut heading, mut list) = (String::new(), String::new());
        for (label, value) in lines {
            match value {
                Some(value) => list += &format!("<dt>{}</dt><dd>{}</dd>\n", text(label), text(value)),
                None => heading = format!("<h3>{}</h3>\n", text(label)),
            }
        }
        format!("<div>\n{heading}<dl>\n{list}</dl>\n</div>\n")
    };
    summary.lines.chunk_by(|_, (_, value)| value.is_some()).map(group).collect()
}

pub(super) fn table(table: &Table) -> String {
    let mut rows: Vec<String> = Vec::new();
    for (index, name) in table.header.iter().enumerate() {
        let (cells, numeric) = table.written(index);
        let class = if numeric { " class=\"number\"" } else { "" };
        rows.resize(cells.len() + 1, String::new());
        rows[0] += &format!("<th{class}>{}</th>", text(name));
        rows[1..].iter_mut().zip(cells).for_each(|(row, cell)| *row += &format!("<td{class}>{}</td>", text(&cell)));
    }
    let rows: String = rows.iter().map(|row| format!("<tr>{row}</tr>\n")).collect();
    format!("<div class=\"wide\"><table>\n{rows}</table></div>\n")
}
