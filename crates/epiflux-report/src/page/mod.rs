//! A report: one HTML file that needs nothing else.

use crate::{Chart, palette, text};

const STYLE: &str = include_str!("style.css");
/// Should markup ever slip through, it can neither run nor load anything.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/// A page that is built from top to bottom. It has no script, loads nothing, and follows the reader's choice of light
/// or dark. All that it is given is shown as text, and never read as markup.
///
/// ```
/// use epiflux_report::Report;
///
/// let mut report = Report::new("Flu in a school", "800 agents, 100 replicates");
/// report.finding("Closing the school averts 120 infections.");
/// report.heading("Parameters").table(&["Name", "Value"], &[["beta", "0.03"]]);
/// assert!(report.html().contains("<h2>Parameters</h2>"));
/// ```
#[derive(Clone, Debug)]
pub struct Report {
    title: String,
    body: String,
}

impl Report {
    /// A page with only its title and the line below it.
    pub fn new(title: &str, subtitle: &str) -> Self {
        let title = shown(title);
        Self { body: format!("<header>\n<h1>{title}</h1>\n<p>{}</p>\n</header>\n", shown(subtitle)), title }
    }

    /// The answer in plain words, set off from the rest.
    pub fn finding(&mut self, text: &str) -> &mut Self {
        self.element("p", "finding", text)
    }

    /// A reason to doubt the answer.
    pub fn warning(&mut self, text: &str) -> &mut Self {
        self.element("p", "warning", &format!("Warning: {text}"))
    }

    /// Starts a section.
    pub fn heading(&mut self, text: &str) -> &mut Self {
        self.element("h2", "", text)
    }

    /// Ordinary text.
    pub fn paragraph(&mut self, text: &str) -> &mut Self {
        self.element("p", "", text)
    }

    /// Small print, on how to read what is above it.
    pub fn note(&mut self, text: &str) -> &mut Self {
        self.element("p", "note", text)
    }

    /// A command, which one click selects.
    pub fn command(&mut self, text: &str) -> &mut Self {
        self.element("pre", "command", text)
    }

    /// Text in blocks that empty lines part. A block whose later lines are indented is a list under its first line.
    pub fn outline(&mut self, text: &str) -> &mut Self {
        for block in text.split("\n\n") {
            match block.split_once('\n') {
                Some((heading, entries)) if entries.starts_with(' ') => {
                    self.element("h3", "", heading).body += "<ul>\n";
                    for entry in entries.lines() {
                        self.element("li", if entry.starts_with("   ") { "inner" } else { "" }, entry.trim());
                    }
                    self.body += "</ul>\n";
                }
                _ => _ = self.paragraph(block),
            }
        }
        self
    }

    /// A chart, in the page's own light or dark.
    pub fn chart(&mut self, chart: &Chart) -> &mut Self {
        self.body += &format!("<figure>\n{}</figure>\n", chart.svg());
        self
    }

    /// A table in which each row's first cell names it.
    pub fn table<Cell: AsRef<str>>(&mut self, header: &[&str], rows: &[impl AsRef<[Cell]>]) -> &mut Self {
        let header: String = header.iter().map(|name| format!("<th scope=\"col\">{}</th>", shown(name))).collect();
        self.body += &format!("<div class=\"table\"><table>\n<thead><tr>{header}</tr></thead>\n<tbody>\n");
        for row in rows {
            self.body += "<tr>";
            for (column, cell) in row.as_ref().iter().enumerate() {
                let cell = cell.as_ref();
                let is_unwieldy = cell.split(' ').any(|word| word.len() > 32);
                let class = if is_unwieldy { " class=\"long\"" } else { "" };
                let (open, close) = if column == 0 { ("th scope=\"row\"", "th") } else { ("td", "td") };
                self.body += &format!("<{open}{class}>{}</{close}>", shown(cell));
            }
            self.body += "</tr>\n";
        }
        self.body += "</tbody>\n</table></div>\n";
        self
    }

    /// The whole file.
    pub fn html(&self) -> String {
        let Self { title, body } = self;
        let recolour = |(light, dark)| {
            format!("svg [fill=\"{light}\"] {{ fill: {dark}; }} svg [stroke=\"{light}\"] {{ stroke: {dark}; }}\n")
        };
        let dark: String = palette::IN_THE_DARK.map(recolour).concat();
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <link rel=\"icon\" href=\"data:,\">\n<title>{title}</title>\n\
             <style>\n{STYLE}@media screen and (prefers-color-scheme: dark) {{\n{dark}}}\n</style>\n\
             </head>\n<body>\n<main>\n{body}</main>\n</body>\n</html>\n"
        )
    }

    fn element(&mut self, tag: &str, class: &str, text: &str) -> &mut Self {
        let class = if class.is_empty() { String::new() } else { format!(" class=\"{class}\"") };
        self.body += &format!("<{tag}{class}>{}</{tag}>\n", shown(text));
        self
    }
}

fn shown(text: &str) -> String {
    text::escape(&text.replace(|letter| letter != '\n' && text::is_control(letter), " "))
}
