//! Walks through an XML document, and knows the line that it is on.

use std::borrow::Cow;
use std::fmt::Display;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::format::Fault;
use crate::error::quoted;
use crate::text::LineCounter;

pub(super) enum Step<'a> {
    Open(Tag<'a>),
    /// The name, without any prefix.
    Close(String),
}

pub(super) struct Tag<'a> {
    start: BytesStart<'a>,
    pub line: usize,
}

pub(super) struct Xml<'a> {
    reader: Reader<&'a [u8]>,
    lines: LineCounter<'a>,
    depth: usize,
}

/// The name of the outermost element, if the text is XML.
pub(super) fn root(text: &str) -> Option<String> {
    match text.trim_start().starts_with('<').then(|| Xml::new(text).next()) {
        Some(Ok(Some(Step::Open(tag)))) => Some(tag.name().to_owned()),
        _ => None,
    }
}

fn malformed(line: usize, cause: impl Display) -> Fault {
    let cause: String = cause.to_string().chars().filter(|character| !character.is_control()).take(200).collect();
    (line, format!("the XML is cut off or malformed ({cause})"))
}

impl Tag<'_> {
    pub fn name(&self) -> &str {
        self.start.local_name().into_inner()
    }

    pub fn get(&self, name: &str) -> Result<Option<Cow<'_, str>>, Fault> {
        let found = self.start.try_get_attribute(name).map_err(|cause| malformed(self.line, cause))?;
        let value = found.map(|found| found.normalized_value(XmlVersion::Implicit1_0));
        value.transpose().map_err(|cause| malformed(self.line, cause))
    }

    pub fn required(&self, name: &str) -> Result<Cow<'_, str>, Fault> {
        let value = self.get(name)?.filter(|value| !value.is_empty());
        value.ok_or_else(|| (self.line, format!("the element {} has no `{name}`", quoted(self.name()))))
    }
}

impl<'a> Xml<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        Self { reader, lines: LineCounter::new(text), depth: 0 }
    }

    fn line(&mut self) -> usize {
        self.lines.line_at(self.reader.buffer_position() as usize)
    }

    fn event(&mut self) -> Result<Event<'a>, Fault> {
        match self.reader.read_event() {
            Ok(Event::Eof) => Err((self.line(), "the file is cut off: an element is never closed".to_owned())),
            Ok(event) => Ok(event),
            Err(cause) => Err(malformed(self.line(), cause)),
        }
    }

    /// The next opening or closing tag, until the outermost element closes.
    pub fn next(&mut self) -> Result<Option<Step<'a>>, Fault> {
        loop {
            match self.event()? {
                Event::Start(start) => {
                    self.depth += 1;
                    return Ok(Some(Step::Open(Tag { start, line: self.line() })));
                }
                Event::End(end) => {
                    self.depth = self.depth.saturating_sub(1);
                    return Ok((self.depth > 0).then(|| Step::Close(end.local_name().into_inner().to_owned())));
                }
                _ => {}
            }
        }
    }

    /// Whether another document follows the one that has closed, as in files joined end to end.
    pub fn has_more(mut self) -> bool {
        matches!(self.next(), Ok(Some(Step::Open(_))))
    }

    /// Passes the element just opened, and gives its own text: not that of elements inside it.
    pub fn content(&mut self) -> Result<String, Fault> {
        let mut text = String::new();
        let mut inner = 0_usize;
        loop {
            match (self.event()?, inner) {
                (Event::Start(_), _) => inner += 1,
                (Event::End(_), 1..) => inner -= 1,
                (Event::End(_), 0) => break,
                (Event::Text(part), 0) => text.push_str(&part.xml10_content()),
                (Event::CData(part), 0) => text.push_str(&part.xml10_content()),
                (Event::GeneralRef(name), 0) => {
                    let written = format!("&{};", name.xml10_content());
                    text.push_str(
                        &quick_xml::escape::unescape(&written).map_err(|cause| malformed(self.line(), cause))?,
                    );
                }
                _ => {}
            }
        }
        self.depth -= 1;
        Ok(text.trim().to_owned())
    }
}

/// What is open, and so receives any values.
#[derive(Clone, Copy)]
pub(super) enum Owner {
    Node(u32),
    Edge(u32),
    Other,
}

impl super::Graph {
    /// Adds the `node` or `edge` element that GraphML and GEXF write alike.
    pub(super) fn open(&mut self, tag: &Tag) -> Result<Owner, Fault> {
        if tag.name() == "node" {
            return self.list(&tag.required("id")?, tag.line).map(Owner::Node).map_err(|cause| (tag.line, cause));
        }
        let ends = [self.mention(&tag.required("source")?, tag.line), self.mention(&tag.required("target")?, tag.line)];
        Ok(Owner::Edge(self.link(ends, tag.line)))
    }

    pub(super) fn set(&mut self, owner: Option<&Owner>, key: &str, value: &str) {
        match owner {
            Some(&Owner::Node(node)) => self.of_nodes.slot(key).set(node, value),
            Some(&Owner::Edge(edge)) => self.of_edges.slot(key).set(edge, value),
            Some(Owner::Other) | None => {}
        }
    }
}
