//! What the user is told about how a map became a town.

use super::rules::HOME;
use super::street_homes::SPACING;
use crate::DataError;
use crate::error::counted;
use crate::town::{MapOptions, Place, crop};

const WITH_NODES: &str = "export it with the nodes of its ways (in Overpass, end with `(._;>;); out;`)";

#[derive(Default)]
pub(super) struct Tally {
    /// Nodes, ways and relations in the whole file. All other counts are within the crop.
    pub elements: [usize; 3],
    /// A warning, if the file may be cut off.
    pub doubt: Option<String>,
    pub buildings: usize,
    pub roads: usize,
    /// Room for homes along residential streets.
    pub plots: usize,
    pub tagged_places: usize,
    pub inferred_homes: usize,
    pub inferred_workplaces: usize,
    pub inferred_shops: usize,
    pub street_homes: usize,
    pub parts_of_places: usize,
    pub dropped_by_rule: usize,
    pub without_rule: usize,
    pub small_buildings: usize,
    pub halls: usize,
    pub remote_buildings: usize,
    pub on_uninhabited_land: usize,
    pub strays: usize,
    pub ways_with_absent_nodes: usize,
    pub incomplete_multipolygons: usize,
    pub open_outlines: usize,
    pub odd_values: usize,
}

impl Tally {
    /// The format is left out, so that one map gives one plan in any format.
    pub fn details(&self, options: &MapOptions) -> Vec<(String, String)> {
        let [nodes, ways, relations] = self.elements;
        let read = [counted(nodes, "node"), counted(ways, "way"), counted(relations, "relation")].join(", ");
        let rules = match &options.rules {
            None => "built-in".to_owned(),
            Some((name, _)) if options.replace_rules => name.clone(),
            Some((name, _)) => format!("{name}, then built-in"),
        };
        let mut details = vec![("map", read), ("rules", rules)];
        details.extend(options.crop.map(|crop| ("crop", crop::describe(crop))));
        let always = [
            ("buildings", self.buildings),
            ("places from tags", self.tagged_places),
            ("homes inferred", self.inferred_homes),
        ];
        let if_any = [
            ("workplaces inferred", self.inferred_workplaces),
            ("shops inferred", self.inferred_shops),
            ("homes put along streets", self.street_homes),
            ("merged into another place", self.parts_of_places),
            ("buildings dropped by a rule", self.dropped_by_rule),
            ("buildings with no rule", self.without_rule),
            ("sheds and garages dropped", self.small_buildings),
            ("halls dropped", self.halls),
            ("remote buildings dropped", self.remote_buildings),
            ("dropped for their land use", self.on_uninhabited_land),
            ("far-off strays dropped", self.strays),
            ("ways with absent nodes", self.ways_with_absent_nodes),
            ("incomplete multipolygons", self.incomplete_multipolygons),
            ("outlines not closed", self.open_outlines),
            ("odd tag values", self.odd_values),
        ];
        let counts = always.into_iter().chain(if_any.into_iter().filter(|&(_, count)| count > 0));
        details.extend(counts.map(|(label, count)| (label, count.to_string())));
        details.into_iter().map(|(label, value)| (label.to_owned(), value)).collect()
    }

    pub fn warnings(&self, places: &[Place], options: &MapOptions) -> Vec<String> {
        let mut warnings = Vec::from_iter(self.doubt.clone());
        if self.street_homes > 0 {
            let homes = counted(self.street_homes, "made-up home");
            let placed = format!("{homes} along its residential streets, one every {SPACING} m");
            warnings.push(match options.street_homes {
                None => format!(
                    "the map has hardly any buildings ({}), so it was given {placed}; \
                     `street_homes = false` turns this off",
                    self.buildings
                ),
                Some(_) => format!("the map was given {placed}"),
            });
        } else if options.street_homes == Some(true) {
            warnings
                .push("`street_homes` is set, but the map has no residential street with room for a home".to_owned());
        }
        if places.iter().all(|place| place.kind != HOME) {
            warnings.push(format!("the map has no homes; {}", self.remedy(options)));
        }
        if self.lacks_most_nodes() {
            let ways = counted(self.ways_with_absent_nodes, "way");
            warnings.push(format!("much of the map is lost, as it lacks the nodes of {ways}; {WITH_NODES}"));
        }
        warnings
    }

    pub fn no_places(&self, name: &str, options: &MapOptions) -> DataError {
        let subject = if options.crop.is_some() { "the cropped map" } else { "the map" };
        let lack = if self.buildings > 0 {
            format!("no rule gives a type to its {}, and none looks like a home", counted(self.buildings, "building"))
        } else if self.lacks_most_nodes() {
            format!("it lacks the nodes of {}", counted(self.ways_with_absent_nodes, "way"))
        } else if self.plots > 0 {
            "it has streets, but no buildings, shops or schools".to_owned()
        } else {
            "it has no buildings, shops, schools or residential streets".to_owned()
        };
        DataError::new(name, format!("{subject} has no places: {lack}")).help(self.remedy(options))
    }

    fn lacks_most_nodes(&self) -> bool {
        self.ways_with_absent_nodes > self.buildings + self.roads
    }

    fn remedy(&self, options: &MapOptions) -> String {
        if self.lacks_most_nodes() {
            WITH_NODES.to_owned()
        } else if self.plots > 0 && options.street_homes != Some(true) {
            "put homes along its streets with `map('FILE', street_homes = true)`".to_owned()
        } else if self.buildings > 0 {
            let source = super::rules::printer().map(|line| format!(" (`{line}` prints the built-in table)"));
            format!("give its tags types with `rules = 'rules.csv'`{}", source.unwrap_or_default())
        } else if options.crop.is_some() {
            "widen the crop; a `radius` is in metres".to_owned()
        } else {
            "export a settled area with all of its data, such as from https://www.openstreetmap.org/export".to_owned()
        }
    }
}
