//! XML events to elements.

use std::borrow::Cow;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use crate::error::quoted;
use crate::town::osm::element::{Element, ElementId, ElementKind, Position, Visitor};
use crate::town::osm::format::{MAX_CHILDREN, TOO_MANY_CHILDREN};

const MAX_DEPTH: usize = 16;
/// Stands for a node that Overpass leaves blank because it lies outside the query's box.
const BLANK_NODE: i64 = i64::MAX;

pub(super) enum Fault {
    Damaged(String),
    ServerGaveUp(String),
    SeveralVersions(ElementId),
}

impl From<&str> for Fault {
    fn from(cause: &str) -> Self {
        Self::Damaged(cause.to_owned())
    }
}

impl From<quick_xml::Error> for Fault {
    fn from(cause: quick_xml::Error) -> Self {
        // The cause may quote any amount of the file.
        Self::Damaged(cause.to_string().chars().filter(|character| !character.is_control()).take(160).collect())
    }
}

/// The child of the root that is being read.
#[derive(Clone, Copy)]
enum Section {
    Element(ElementId),
    Remark,
    Error,
    Ignored,
}

pub(super) struct Document<'v> {
    wants_nodes: bool,
    visit: Visitor<'v>,
    depth: usize,
    section: Section,
    /// The last element, and its version. A history lists the versions of an element one after another.
    previous: Option<(ElementId, u64)>,
    children: usize,
    position: Option<Position>,
    parts: Vec<i64>,
    holes: Vec<i64>,
    tags: Vec<(String, String)>,
    /// The member way whose geometry is being read, and its nodes so far.
    member: Option<(i64, Vec<i64>)>,
}

impl<'v> Document<'v> {
    pub fn new(wants_nodes: bool, visit: Visitor<'v>) -> Self {
        Self {
            wants_nodes,
            visit,
            depth: 0,
            section: Section::Ignored,
            previous: None,
            children: 0,
            position: None,
            parts: Vec::new(),
            holes: Vec::new(),
            tags: Vec::new(),
            member: None,
        }
    }

    pub fn is_closed(&self) -> bool {
        self.depth == 0
    }

    pub fn accept(&mut self, event: Event) -> Result<(), Fault> {
        match event {
            Event::Start(tag) => self.open(&tag),
            Event::Empty(tag) => self.open(&tag).map(|()| self.close()),
            Event::End(_) => {
                self.close();
                Ok(())
            }
            Event::Text(text) => self.check_text(text.trim_ascii()),
            Event::Eof => Err("it ends before `</osm>`".into()),
            _ => Ok(()),
        }
    }

    fn check_text(&self, text: &str) -> Result<(), Fault> {
        // Overpass also uses remarks for harmless notes.
        let tells_of_failure = || text.contains("error") || text.contains("timed out");
        match self.section {
            _ if text.is_empty() => Ok(()),
            Section::Error => Err(Fault::ServerGaveUp(quoted(text))),
            Section::Remark if tells_of_failure() => Err(Fault::ServerGaveUp(quoted(text))),
            Section::Remark | Section::Ignored if self.depth > 1 => Ok(()),
            _ => Err(Fault::Damaged(format!("the text {} is outside any tag", quoted(text)))),
        }
    }

    fn open(&mut self, tag: &BytesStart) -> Result<(), Fault> {
        self.depth += 1;
        match (self.depth, tag.name().0, self.section) {
            (MAX_DEPTH.., ..) => return Err("its tags are nested too deeply".into()),
            (2, "node", _) if self.wants_nodes => self.open_element(ElementKind::Node, tag)?,
            (2, "way", _) => self.open_element(ElementKind::Way, tag)?,
            (2, "relation", _) => self.open_element(ElementKind::Relation, tag)?,
            (2, "remark", _) => self.section = Section::Remark,
            (2, "error", _) => self.section = Section::Error,
            (3.., _, Section::Element(_)) => self.open_child(tag)?,
            _ => {}
        }
        Ok(())
    }

    fn open_element(&mut self, kind: ElementKind, tag: &BytesStart) -> Result<(), Fault> {
        let [id, lat, lon, action, visible, version] =
            attributes(tag, ["id", "lat", "lon", "action", "visible", "version"])?;
        let id = ElementId { kind, number: parse_id(id)? };
        if let Some(version) = version.and_then(|version| version.parse().ok())
            && self.previous.replace((id, version)).is_some_and(|previous| previous.0 == id && previous.1 != version)
        {
            return Err(Fault::SeveralVersions(id));
        }
        if action.as_deref() == Some("delete") || visible.as_deref() == Some("false") {
            return Ok(());
        }
        self.section = Section::Element(id);
        self.position = parse_position(lat, lon)?;
        self.children = 0;
        self.parts.clear();
        self.holes.clear();
        self.tags.clear();
        if kind == ElementKind::Node && self.position.is_none() {
            return Err("a node has no `lat` and `lon`".into());
        }
        Ok(())
    }

    fn open_child(&mut self, tag: &BytesStart) -> Result<(), Fault> {
        self.children += 1;
        match tag.name().0 {
            _ if self.children > MAX_CHILDREN => return Err(TOO_MANY_CHILDREN.into()),
            "tag" => match attributes(tag, ["k", "v"])? {
                [Some(key), Some(value)] => self.tags.push((key.into_owned(), value.into_owned())),
                _ => return Err("a tag lacks its `k` or `v`".into()),
            },
            "nd" => {
                let [id, lat, lon] = attributes(tag, ["ref", "lat", "lon"])?;
                let position = parse_position(lat, lon)?;
                let node = if id.is_some() { parse_id(id)? } else { position.map_or(BLANK_NODE, Position::as_node_id) };
                if let Some(position) = position {
                    (self.visit)(&Element::embedded_node(node, position));
                }
                self.member.as_mut().map_or(&mut self.parts, |(_, nodes)| nodes).push(node);
            }
            "member" => {
                let [kind, id, role] = attributes(tag, ["type", "ref", "role"])?;
                if kind.as_deref() == Some("way") {
                    let way = parse_id(id)?;
                    if role.as_deref() == Some("inner") { &mut self.holes } else { &mut self.parts }.push(way);
                    self.member = Some((way, Vec::new()));
                }
            }
            "center" => {
                let [lat, lon] = attributes(tag, ["lat", "lon"])?;
                self.position = parse_position(lat, lon)?;
                if let Some(centre) = self.position {
                    (self.visit)(&Element::embedded_node(centre.as_node_id(), centre));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) {
        if self.depth == 3
            && let Some((way, nodes)) = self.member.take()
            && !nodes.is_empty()
        {
            (self.visit)(&Element { parts: &nodes, is_embedded: true, ..Element::new(ElementKind::Way, way) });
        }
        if self.depth == 2
            && let Section::Element(id) = std::mem::replace(&mut self.section, Section::Ignored)
        {
            let tags: Vec<_> = self.tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
            let position = self.position;
            let parts = &self.parts;
            let holes = &self.holes;
            (self.visit)(&Element { id, position, parts, holes, tags: &tags, is_embedded: false });
        }
        self.depth = self.depth.saturating_sub(1);
    }
}

type Attribute<'a> = Option<Cow<'a, str>>;

fn attributes<'a, const N: usize>(tag: &'a BytesStart, names: [&str; N]) -> Result<[Attribute<'a>; N], Fault> {
    let mut values = [const { None }; N];
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(quick_xml::Error::from)?;
        if let Some(index) = names.iter().position(|&name| name == attribute.key.0) {
            values[index] = Some(attribute.normalized_value(XmlVersion::Implicit1_0)?);
        }
    }
    Ok(values)
}

fn parse_id(id: Attribute) -> Result<i64, Fault> {
    let id = id.ok_or("an element lacks its id")?;
    id.trim().parse().map_err(|_| Fault::Damaged(format!("the id {} is not a whole number", quoted(&id))))
}

fn parse_position(lat: Attribute, lon: Attribute) -> Result<Option<Position>, Fault> {
    let (Some(lat), Some(lon)) = (lat, lon) else { return Ok(None) };
    let nanodegrees = |text: &str| {
        text.trim()
            .parse()
            .ok()
            .filter(|degrees: &f64| degrees.is_finite())
            .map(|degrees| (degrees * 1e9).round() as i64)
    };
    match nanodegrees(&lat).zip(nanodegrees(&lon)).and_then(|(lat, lon)| Position::from_nanodegrees(lat, lon)) {
        None => {
            Err(Fault::Damaged(format!("latitude {}, longitude {} is not on the globe", quoted(&lat), quoted(&lon))))
        }
        position => Ok(position),
    }
}
