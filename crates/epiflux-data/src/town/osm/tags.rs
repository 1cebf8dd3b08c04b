//! What an element's tags mean for a town.

use super::element::Tags;
use super::rules::Rules;
use crate::town::RoadClass;

const MAX_LEVELS: f64 = 200.0;

/// Something that is a place, or that tells about the buildings on it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Meaning {
    pub verdict: Verdict,
    pub name: Box<str>,
    pub building: Option<Building>,
    pub land: Option<Land>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Place(Purpose),
    /// By a rule whose type is `none`.
    Dropped,
    /// `building=yes` and no more.
    PlainBuilding,
    NoRule,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Purpose {
    pub kind: u16,
    /// The value of the tag that says what it is used for, such as `school`. None if only its `building` tag says so.
    pub used_as: Option<Box<str>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Building {
    /// 1 if unknown.
    pub levels: u8,
    pub has_odd_levels: bool,
    pub has_address: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Land {
    Residential,
    Work,
    Retail,
    Uninhabited,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Highway {
    pub class: RoadClass,
    pub is_residential: bool,
}

pub(super) fn value_of<'a>(tags: &Tags<'a>, key: &str) -> Option<&'a str> {
    tags.iter().find(|tag| tag.0 == key).map(|tag| tag.1)
}

impl Meaning {
    pub fn of(tags: &Tags, rules: &Rules) -> Option<Self> {
        // An entrance was once tagged as a building of its own.
        let built_as = value_of(tags, "building").filter(|value| !matches!(*value, "no" | "entrance"));
        let verdict = match rules.first_match(tags) {
            Some(found) => found.kind.map_or(Verdict::Dropped, |kind| {
                Verdict::Place(Purpose { kind, used_as: (found.key != "building").then(|| found.value.into()) })
            }),
            None if built_as == Some("yes") => Verdict::PlainBuilding,
            None => Verdict::NoRule,
        };
        let building = built_as.map(|_| building(tags));
        let land = land(tags).filter(|_| built_as.is_none());
        (matches!(verdict, Verdict::Place(_)) || building.is_some() || land.is_some()).then(|| {
            let name = value_of(tags, "name").unwrap_or("").replace(char::is_control, " ").trim().into();
            Self { verdict, name, building, land }
        })
    }

    pub fn purpose(&self) -> Option<&Purpose> {
        match &self.verdict {
            Verdict::Place(purpose) => Some(purpose),
            _ => None,
        }
    }
}

fn building(tags: &Tags) -> Building {
    let stated = value_of(tags, "building:levels");
    let levels = stated.and_then(|text| text.trim().parse().ok()).filter(|levels| (0.0..=MAX_LEVELS).contains(levels));
    Building {
        levels: levels.map_or(1, |levels: f64| levels as u8),
        has_odd_levels: stated.is_some() && levels.is_none(),
        has_address: value_of(tags, "addr:housenumber").is_some(),
    }
}

fn land(tags: &Tags) -> Option<Land> {
    let of_tag = |tag: &(&str, &str)| match *tag {
        ("landuse", "residential") => Some(Land::Residential),
        ("landuse", "industrial" | "commercial" | "port" | "depot") | ("aeroway", "aerodrome") => Some(Land::Work),
        ("landuse", "retail") => Some(Land::Retail),
        ("landuse", "allotments" | "cemetery" | "garages" | "railway" | "military" | "quarry" | "landfill")
        | ("landuse", "greenhouse_horticulture" | "plant_nursery" | "recreation_ground" | "education" | "religious")
        | ("leisure", "park" | "golf_course" | "stadium")
        | ("tourism", "camp_site" | "zoo" | "theme_park")
        | ("man_made", "wastewater_plant" | "water_works")
        | ("power", "plant" | "substation") => Some(Land::Uninhabited),
        _ => None,
    };
    tags.iter().filter_map(of_tag).min()
}

impl Highway {
    /// None unless it is a way that people can use.
    pub fn of(tags: &Tags) -> Option<Self> {
        let kind = value_of(tags, "highway")?;
        let is = |key| value_of(tags, key) == Some("yes");
        let class = match kind.strip_suffix("_link").unwrap_or(kind) {
            "motorway" => RoadClass::Express,
            "trunk" | "primary" | "secondary" | "tertiary" if is("motorroad") || is("tunnel") => RoadClass::Express,
            "trunk" | "primary" | "secondary" | "tertiary" => RoadClass::Main,
            "residential" | "living_street" | "unclassified" | "road" | "pedestrian" | "busway" => RoadClass::Street,
            "service" | "track" | "footway" | "path" | "cycleway" | "steps" | "bridleway" => RoadClass::Path,
            _ => return None,
        };
        let allows = |mode: &&str| value_of(tags, mode).is_some_and(|value| value != "no");
        let is_closed = value_of(tags, "access") == Some("no")
            && !["foot", "bicycle", "bus", "psv", "vehicle", "motor_vehicle", "motorcar"].iter().any(allows);
        (!is_closed).then_some(Self { class, is_residential: matches!(kind, "residential" | "living_street") })
    }
}
