//! One self-contained web page.

use std::fmt;

use crate::tabular::{Cell, cells, is_numeric};
use crate::text::{escape, put};

/// A page with no scripts and no outside files, built from the top down. `to_string()` gives its source.
///
/// All text is escaped, except the SVG of a [`figure`](Html::figure).
#[derive(Clone, Debug)]
pub struct Html {
    title: String,
    body: String,
    footer: String,
}

impl Html {
    /// Starts a page with its title.
    pub fn new(title: &str) -> Self {
        Self { title: escape(title), body: String::new(), footer: String::new() }
    }

    fn element(&mut self, tag: &str, attributes: &str, text: &str) -> &mut Self {
        put!(self.body, "<{tag}{attributes}>{}</{tag}>\n", escape(text));
        self
    }

    /// Starts a section.
    pub fn heading(&mut self, text: &str) -> &mut Self {
        self.element("h2", "", text)
    }

    /// Starts a part of a section.
    pub fn subheading(&mut self, text: &str) -> &mut Self {
        self.element("h3", "", text)
    }

    /// Adds a paragraph.
    pub fn paragraph(&mut self, text: &str) -> &mut Self {
        self.element("p", "", text)
    }

    /// Adds a paragraph that stands out, in the colour of [`Cell::pass`], [`Cell::warning`] or [`Cell::fail`].
    pub fn notice(&mut self, content: impl Into<Cell>) -> &mut Self {
        let cell = content.into();
        self.element("p", &format!(" class=\"notice {}\"", cell.verdict.unwrap_or("")), &cell.text)
    }

    /// Adds text in a fixed-width font, with its lines kept.
    pub fn code(&mut self, text: &str) -> &mut Self {
        let lines: Vec<String> = text.lines().map(|line| escape(&line.replace('\t', "    "))).collect();
        put!(self.body, "<pre>{}</pre>\n", lines.join("\n"));
        self
    }

    /// Adds a bulleted list.
    pub fn list(&mut self, items: impl IntoIterator<Item = impl AsRef<str>>) -> &mut Self {
        self.body += "<ul>\n";
        for item in items {
            self.element("li", "", item.as_ref());
        }
        self.body += "</ul>\n";
        self
    }

    /// Adds names with their values.
    pub fn key_values(
        &mut self,
        pairs: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Cell>)>,
    ) -> &mut Self {
        self.body += "<dl>\n";
        for (key, value) in pairs {
            self.element("dt", "", key.as_ref()).cell("dd", &value.into(), false);
        }
        self.body += "</dl>\n";
        self
    }

    /// Adds a table. Columns of numbers are aligned to the right.
    pub fn table(
        &mut self,
        headers: impl IntoIterator<Item = impl Into<Cell>>,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Cell>>>,
    ) -> &mut Self {
        let (headers, rows) = (cells(headers), rows.into_iter().map(cells).collect::<Vec<_>>());
        let width = rows.iter().map(Vec::len).fold(headers.len(), usize::max);
        let numeric: Vec<bool> = (0..width).map(|column| is_numeric(&rows, column)).collect();
        let put_row = |page: &mut Self, tag: &str, row: &[Cell]| {
            page.body += "<tr>";
            for (column, &numeric) in numeric.iter().enumerate() {
                page.cell(tag, row.get(column).unwrap_or(&Cell::default()), numeric);
            }
            page.body += "</tr>\n";
        };
        self.body += "<div class=\"wide\"><table>\n<thead>";
        put_row(self, "th", &headers);
        self.body += "</thead>\n<tbody>\n";
        rows.iter().for_each(|row| put_row(self, "td", row));
        self.body += "</tbody>\n</table></div>\n";
        self
    }

    fn cell(&mut self, tag: &str, cell: &Cell, numeric: bool) {
        let class = match (numeric, cell.text.len() > 40) {
            (_, true) => " class=\"prose\"",
            (true, _) => " class=\"number\"",
            _ => "",
        };
        let text = escape(&cell.text);
        match cell.verdict {
            Some(verdict) => put!(self.body, "<{tag}{class}><span class=\"{verdict}\">{text}</span></{tag}>"),
            None => put!(self.body, "<{tag}{class}>{text}</{tag}>"),
        }
    }

    /// Adds a picture or chart of this crate. These use no ids, so any number can share a page.
    pub fn figure(&mut self, svg: &str, caption: &str) -> &mut Self {
        put!(self.body, "<figure>\n{svg}");
        if !caption.is_empty() {
            self.element("figcaption", "", caption);
        }
        self.body += "</figure>\n";
        self
    }

    /// Adds a part that is folded away until its summary is clicked. `fill` writes what is inside.
    pub fn details(&mut self, summary: &str, fill: impl FnOnce(&mut Self)) -> &mut Self {
        self.body += "<details>\n";
        fill(self.element("summary", "", summary));
        self.body += "</details>\n";
        self
    }

    /// Sets the line at the foot of the page.
    pub fn footer(&mut self, text: &str) -> &mut Self {
        self.footer = format!("<footer>{}</footer>\n", escape(text));
        self
    }
}

impl fmt::Display for Html {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self { title, body, footer }, style) = (self, include_str!("page.css"));
        write!(
            f,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <link rel=\"icon\" href=\"data:,\">\n<title>{title}</title>\n<style>\n{style}</style>\n</head>\n\
             <body>\n<main>\n<h1>{title}</h1>\n{body}</main>\n{footer}</body>\n</html>\n"
        )
    }
}
