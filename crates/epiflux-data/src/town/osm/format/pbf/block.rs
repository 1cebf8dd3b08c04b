//! The elements in one unpacked block of a PBF file. Field numbers are those of `osmformat.proto`.

use std::borrow::Cow;

use super::wire::{Fault, Value, running_sums, signed, take_field};
use crate::town::osm::element::{Element, ElementKind, Position, Visitor};
use crate::town::osm::format::{MAX_CHILDREN, TOO_MANY_CHILDREN};

const UNEVEN_LISTS: Fault = "lists that belong together differ in length";
const WAY_MEMBER: u64 = 1;
/// Tags refer to a table of strings, so one long string could stand in every element.
const MAX_TAG_BYTES: usize = 256 << 20;

/// How many of each kind of element a block holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Contents {
    pub elements: [usize; 3],
    /// Whether its ways carry the positions of their nodes.
    pub embeds_nodes: bool,
    /// The length of all its tags, written out.
    pub tag_bytes: usize,
}

impl Contents {
    pub fn holds(&self, kind: ElementKind) -> bool {
        self.elements[kind as usize] > 0 || (kind == ElementKind::Node && self.embeds_nodes)
    }
}

struct Block<'a> {
    strings: Vec<Cow<'a, str>>,
    granularity: i64,
    lat_offset: i64,
    lon_offset: i64,
}

/// The numeric fields of one element, or of a run of dense nodes, by field number.
#[derive(Default)]
struct Fields([Vec<u64>; 11]);

impl Fields {
    fn fill(&mut self, mut message: &[u8]) -> Result<&Self, Fault> {
        self.0.iter_mut().for_each(Vec::clear);
        while let Some((field, value)) = take_field(&mut message)? {
            if matches!(field, 1..=3 | 8..=10) {
                value.append_to(&mut self.0[field as usize])?;
            }
        }
        Ok(self)
    }

    fn single(&self, field: usize) -> Result<u64, Fault> {
        self.0[field].last().copied().ok_or("an element lacks its id or position")
    }

    /// Fields 8, 9 and 10, whose meaning depends on the kind of element.
    fn lists(&self) -> [&[u64]; 3] {
        [&self.0[8], &self.0[9], &self.0[10]]
    }
}

pub(super) fn read(mut message: &[u8], visit: Visitor) -> Result<Contents, Fault> {
    let mut block = Block { strings: Vec::new(), granularity: 100, lat_offset: 0, lon_offset: 0 };
    // The scale of positions may follow the groups that use it.
    let mut groups = message;
    while let Some((field, value)) = take_field(&mut message)? {
        match field {
            1 => block.add_strings(value.bytes()?)?,
            17 => block.granularity = value.number()? as i64,
            19 => block.lat_offset = value.number()? as i64,
            20 => block.lon_offset = value.number()? as i64,
            _ => {}
        }
    }
    if block.granularity <= 0 {
        return Err("the granularity of positions is not above 0");
    }
    let mut contents = Contents::default();
    let mut count_and_visit = |element: &Element| {
        if element.is_embedded {
            contents.embeds_nodes = true;
        } else {
            contents.elements[element.id.kind as usize] += 1;
        }
        contents.tag_bytes += element.tags.iter().map(|(key, value)| key.len() + value.len()).sum::<usize>();
        if contents.tag_bytes <= MAX_TAG_BYTES {
            visit(element);
        }
    };
    while let Some((field, value)) = take_field(&mut groups)? {
        if field == 2 {
            block.read_group(value.bytes()?, &mut count_and_visit)?;
        }
    }
    if contents.tag_bytes > MAX_TAG_BYTES {
        return Err("a block's tags are longer than the limit of 256 MiB");
    }
    Ok(contents)
}

impl<'a> Block<'a> {
    fn add_strings(&mut self, mut table: &'a [u8]) -> Result<(), Fault> {
        while let Some((field, value)) = take_field(&mut table)? {
            if let (1, Value::Bytes(text)) = (field, value) {
                self.strings.push(String::from_utf8_lossy(text));
            }
        }
        Ok(())
    }

    fn read_group(&self, mut group: &[u8], visit: Visitor) -> Result<(), Fault> {
        let mut fields = Fields::default();
        while let Some((field, value)) = take_field(&mut group)? {
            let read = match field {
                1 => Self::read_node,
                2 => Self::read_dense_nodes,
                3 => Self::read_way,
                4 => Self::read_relation,
                // Changesets.
                5 => continue,
                _ => return Err("an element is of no known kind"),
            };
            let fields = fields.fill(value.bytes()?)?;
            if field != 2 && fields.0.iter().any(|list| list.len() > MAX_CHILDREN) {
                return Err(TOO_MANY_CHILDREN);
            }
            read(self, fields, visit)?;
        }
        Ok(())
    }

    fn read_node(&self, fields: &Fields, visit: Visitor) -> Result<(), Fault> {
        let position = Some(self.position(signed(fields.single(8)?), signed(fields.single(9)?))?);
        let node = Element::new(ElementKind::Node, signed(fields.single(1)?));
        visit(&Element { position, tags: &self.tags(fields)?, ..node });
        Ok(())
    }

    fn read_dense_nodes(&self, fields: &Fields, visit: Visitor) -> Result<(), Fault> {
        let ids = &fields.0[1];
        let [lats, lons, mut keys_and_values] = fields.lists();
        if ids.len() != lats.len() || ids.len() != lons.len() {
            return Err(UNEVEN_LISTS);
        }
        let mut tags = Vec::new();
        for (id, (lat, lon)) in running_sums(ids).zip(running_sums(lats).zip(running_sums(lons))) {
            tags.clear();
            // Zero ends a node's tags, and the list is empty if no node has any.
            while let Some(&key) = keys_and_values.split_off_first().filter(|&&key| key != 0) {
                let value = *keys_and_values.split_off_first().ok_or(UNEVEN_LISTS)?;
                tags.push((self.string(key)?, self.string(value)?));
            }
            let position = Some(self.position(lat, lon)?);
            visit(&Element { position, tags: &tags, ..Element::new(ElementKind::Node, id) });
        }
        if keys_and_values.is_empty() { Ok(()) } else { Err(UNEVEN_LISTS) }
    }

    fn read_way(&self, fields: &Fields, visit: Visitor) -> Result<(), Fault> {
        let [nodes, lats, lons] = fields.lists();
        let nodes: Vec<i64> = running_sums(nodes).collect();
        for (&node, (lat, lon)) in nodes.iter().zip(running_sums(lats).zip(running_sums(lons))) {
            // A position off the globe stands for a node that the writer lacked.
            if let Ok(position) = self.position(lat, lon) {
                visit(&Element::embedded_node(node, position));
            }
        }
        let way = Element::new(ElementKind::Way, fields.single(1)? as i64);
        visit(&Element { parts: &nodes, tags: &self.tags(fields)?, ..way });
        Ok(())
    }

    fn read_relation(&self, fields: &Fields, visit: Visitor) -> Result<(), Fault> {
        let [roles, members, kinds] = fields.lists();
        if roles.len() != members.len() || roles.len() != kinds.len() {
            return Err(UNEVEN_LISTS);
        }
        let mut parts = Vec::new();
        let mut holes = Vec::new();
        for (member, (&role, &kind)) in running_sums(members).zip(roles.iter().zip(kinds)) {
            match (kind, self.string(role)?) {
                (WAY_MEMBER, "inner") => holes.push(member),
                (WAY_MEMBER, _) => parts.push(member),
                _ => {}
            }
        }
        let relation = Element::new(ElementKind::Relation, fields.single(1)? as i64);
        visit(&Element { parts: &parts, holes: &holes, tags: &self.tags(fields)?, ..relation });
        Ok(())
    }

    fn tags(&self, fields: &Fields) -> Result<Vec<(&str, &str)>, Fault> {
        let keys = &fields.0[2];
        let values = &fields.0[3];
        if keys.len() != values.len() {
            return Err(UNEVEN_LISTS);
        }
        keys.iter().zip(values).map(|(&key, &value)| Ok((self.string(key)?, self.string(value)?))).collect()
    }

    fn string(&self, index: u64) -> Result<&str, Fault> {
        let text = usize::try_from(index).ok().and_then(|index| self.strings.get(index));
        text.map(|text| &**text).ok_or("a tag or role is missing from the table of strings")
    }

    fn position(&self, lat: i64, lon: i64) -> Result<Position, Fault> {
        let nanodegrees = |units: i64, offset: i64| units.saturating_mul(self.granularity).saturating_add(offset);
        Position::from_nanodegrees(nanodegrees(lat, self.lat_offset), nanodegrees(lon, self.lon_offset))
            .ok_or("a node is not on the globe")
    }
}
