//! Layers and types of place, and values that may differ among them: `{ home = 0.3, rest = 0.1 }`.

use super::action::Describer;
use crate::compiler::{Compiler, FormulaId, Need, Scope};
use crate::context::{Restriction, Setting};
use crate::error::{Place, Result};
use crate::layers::{LayerModel, Properties, Shape};
use crate::spec::{self, ByName, Item, Numeric, OrTable, Readable};

/// Where contacts happen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Site {
    Layer(usize),
    PlaceType(usize),
}

impl Site {
    #[inline]
    pub fn includes(self, setting: Setting) -> bool {
        self == Self::Layer(setting.layer) || Some(self) == setting.place_type.map(Self::PlaceType)
    }
}

/// The names of all sites.
#[derive(Clone, Debug)]
pub(super) struct Sites {
    layers: Vec<String>,
    place_types: Vec<String>,
    /// The layer that has the places.
    places_layer: Option<usize>,
    /// For each layer, whether its agents are in groups, cells or places.
    grouped: Vec<bool>,
}

impl Sites {
    pub fn new(layers: &[LayerModel], compiler: &Compiler<'_>) -> Self {
        let is_grouped = |of: Properties| of.has_groups || matches!(of.shape, Shape::Cells | Shape::Places);
        Self {
            grouped: layers.iter().map(|layer| is_grouped(layer.properties)).collect(),
            layers: layers.iter().map(|layer| layer.name.clone()).collect(),
            place_types: compiler.places.as_ref().map_or_else(Vec::new, |types| types.names.clone()),
            places_layer: layers.iter().position(|layer| layer.properties.shape == Shape::Places),
        }
    }

    pub fn find(&self, name: &str, place: &Place) -> Result<Site> {
        let among = |names: &[String]| names.iter().position(|known| known == name);
        among(&self.layers).map(Site::Layer).or_else(|| among(&self.place_types).map(Site::PlaceType)).ok_or_else(
            || {
                let what = if self.place_types.is_empty() { "layer" } else { "layer or type of place" };
                place
                    .error(format!("there is no {what} `{name}`"))
                    .suggest(name, self.layers.iter().chain(&self.place_types))
            },
        )
    }

    pub fn name(&self, site: Site) -> &str {
        match site {
            Site::Layer(index) => &self.layers[index],
            Site::PlaceType(index) => &self.place_types[index],
        }
    }

    /// The layer that a site is, or is a part of.
    pub fn layer_of(&self, site: Site) -> Option<usize> {
        match site {
            Site::Layer(index) => Some(index),
            Site::PlaceType(_) => self.places_layer,
        }
    }

    pub fn has_groups(&self, site: Site) -> bool {
        self.layer_of(site).is_some_and(|layer| self.grouped[layer])
    }

    pub fn unrestricted(&self) -> SiteRestrictions {
        SiteRestrictions {
            layers: vec![Restriction::NONE; self.layers.len()],
            place_types: vec![Restriction::NONE; self.place_types.len()],
        }
    }
}

/// What the policies do to each site in one step.
pub(super) struct SiteRestrictions {
    pub layers: Vec<Restriction>,
    pub place_types: Vec<Restriction>,
}

impl SiteRestrictions {
    pub fn at(&mut self, site: Site) -> &mut Restriction {
        match site {
            Site::Layer(index) => &mut self.layers[index],
            Site::PlaceType(index) => &mut self.place_types[index],
        }
    }
}

/// One value for all layers, or a table in which `rest` stands for all that it does not name.
#[derive(Clone, Debug)]
pub(super) struct BySiteSpec(OrTable<Numeric, ByName<Numeric>>);

impl Readable for BySiteSpec {
    fn read(item: &Item) -> Result<Self> {
        match OrTable::<Numeric, ByName<Numeric>>::read(item)? {
            OrTable::Table(entries) if entries.is_empty() => Err(item.expected("at least one layer")),
            values => Ok(Self(values)),
        }
    }

    fn shape() -> spec::Shape {
        OrTable::<Numeric, ByName<Numeric>>::shape()
    }
}

impl BySiteSpec {
    pub fn compile(
        &self,
        what: &'static str,
        need: Need,
        scope: Scope,
        sites: &Sites,
        compiler: &mut Compiler<'_>,
    ) -> Result<BySite> {
        let mut values = BySite(Vec::new());
        let mut rest = None;
        match &self.0 {
            OrTable::Plain(value) => rest = Some(compiler.formula(value, what, need, scope)?),
            OrTable::Table(entries) => {
                for entry in entries.iter() {
                    let formula = compiler.formula(&entry.item, what, need, scope)?;
                    match sites.find(&entry.key, &entry.key_place) {
                        Err(_) if entry.key == "rest" => rest = Some(formula),
                        site => values.0.push((site?, formula)),
                    }
                }
            }
        }
        values.fill((0..sites.layers.len()).map(Site::Layer), rest);
        if let Some(layer) = sites.places_layer.filter(|_| values.of_place_types().next().is_some()) {
            let whole = values.0.iter().position(|&(site, _)| site == Site::Layer(layer));
            let whole = whole.map(|index| values.0.remove(index).1);
            values.fill((0..sites.place_types.len()).map(Site::PlaceType), whole);
            // A layer's probabilities are bounded as a whole, so a factor on a part of it can only lower them.
            for id in values.of_place_types().filter(|_| need == Need::NotNegative) {
                compiler.formulas[id.0 as usize].need = Need::Chance;
            }
        }
        Ok(values)
    }
}

/// A layer with places stands here as a whole or type by type, and never both ways.
#[derive(Debug)]
pub(crate) struct BySite(Vec<(Site, FormulaId)>);

impl BySite {
    /// Gives this value to those of the sites that have none.
    fn fill(&mut self, sites: impl Iterator<Item = Site>, value: Option<FormulaId>) {
        for site in sites {
            let is_named = self.iter().any(|(known, _)| known == site);
            self.0.extend(value.filter(|_| !is_named).map(|value| (site, value)));
        }
    }

    fn of_place_types(&self) -> impl Iterator<Item = FormulaId> {
        self.iter().filter(|(site, _)| matches!(site, Site::PlaceType(_))).map(|(_, value)| value)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Site, FormulaId)> {
        self.0.iter().copied()
    }

    /// `None` where there is no layer to have a value.
    pub(super) fn unless_empty(self) -> Option<Self> {
        Some(self).filter(|values| !values.0.is_empty())
    }

    #[inline]
    pub fn at(&self, setting: Setting) -> Option<FormulaId> {
        self.iter().find(|&(site, _)| site.includes(setting)).map(|(_, value)| value)
    }

    /// A line for each site: "multiplies transmission" in it "by" its value.
    pub(super) fn in_words(&self, describer: Describer<'_>, verb: &str, link: &str) -> Vec<String> {
        let Describer { wording, sites } = describer;
        self.iter()
            .map(|(site, value)| format!("{verb} in {} {link} {}", sites.name(site), wording.value(value)))
            .collect()
    }
}
