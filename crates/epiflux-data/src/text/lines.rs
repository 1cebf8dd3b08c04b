//! Line numbers, whatever the line ends.

/// The line, counted from 1, on which the end of `text` lies.
pub(crate) fn last_line_number(text: &[u8]) -> usize {
    1 + line_ends(text, 0..text.len())
}

fn line_ends(text: &[u8], range: std::ops::Range<usize>) -> usize {
    let ends_line = |&at: &usize| text[at] == b'\n' || text.get(at + 1) != Some(&b'\n');
    memchr::memchr2_iter(b'\n', b'\r', &text[range.clone()]).map(|at| range.start + at).filter(ends_line).count()
}

/// Finds the lines of positions that only move forward.
pub(crate) struct LineCounter<'a> {
    text: &'a [u8],
    position: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), position: 0, line: 1 }
    }

    pub fn line_at(&mut self, position: usize) -> usize {
        let position = position.clamp(self.position, self.text.len());
        self.line += line_ends(self.text, self.position..position);
        self.position = position;
        self.line
    }
}

/// The lines that are not blank, trimmed, each after its number.
pub(crate) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut counter = LineCounter::new(text);
    let mut start = 0;
    let numbered = text.split(['\n', '\r']).map(move |line| {
        let number = counter.line_at(start);
        start += line.len() + 1;
        (number, line.trim())
    });
    numbered.filter(|(_, line)| !line.is_empty())
}
