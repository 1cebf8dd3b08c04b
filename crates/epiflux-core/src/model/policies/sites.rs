//! Reads values that may differ by layer and by type of place: `{ home = 0.3, rest = 0.1 }`.

use crate::compiler::{Compiler, FormulaId, Need, Scope};
use crate::error::{Place, Result};
use crate::layers::LayerModel;
use crate::spec::{Item, Value};

/// Where contacts happen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Site {
    Layer(usize),
    /// An index into the town's types.
    PlaceType(usize),
}

/// A town stands here as a whole or type by type, and never both ways.
#[derive(Debug, Default)]
pub(crate) struct BySite(pub Vec<(Site, FormulaId)>);

impl BySite {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn at(&self, layer: usize, place_type: Option<usize>) -> Option<FormulaId> {
        let is_here = |site| site == Site::Layer(layer) || Some(site) == place_type.map(Site::PlaceType);
        self.0.iter().find(|(site, _)| is_here(*site)).map(|(_, formula)| *formula)
    }
}

fn place_types(layers: &[LayerModel]) -> (Option<usize>, &[String]) {
    let town = layers.iter().enumerate().find_map(|(index, layer)| Some((index, layer.kind.day()?)));
    town.map_or((None, &[]), |(index, day)| (Some(index), &day.town.plan.types))
}

fn find(name: &str, place: &Place, layers: &[LayerModel]) -> Result<Site> {
    let (names, (_, types)) = (layers.iter().map(|layer| &layer.name), place_types(layers));
    let layer = names.clone().position(|known| known == name).map(Site::Layer);
    layer.or_else(|| types.iter().position(|known| known == name).map(Site::PlaceType)).ok_or_else(|| {
        let what = if types.is_empty() { "layer" } else { "layer or type of place" };
        place.error(format!("there is no {what} `{name}`")).suggest(name, names.chain(types))
    })
}

/// One value for all layers, or a table in which `rest` stands for all that it does not name.
pub(super) fn read(
    item: Option<&Item>,
    what: &'static str,
    need: Need,
    scope: Scope,
    layers: &[LayerModel],
    compiler: &mut Compiler<'_>,
) -> Result<BySite> {
    let Some(item) = item else { return Ok(BySite::default()) };
    let (mut named, mut rest) = (Vec::new(), None);
    match &item.value {
        Value::Table(entries) if entries.is_empty() => return Err(item.expected("at least one layer")),
        Value::Table(entries) => {
            for entry in entries.iter() {
                let formula = compiler.formula(&entry.item, what, need, scope)?;
                match find(&entry.key, &entry.key_place, layers) {
                    Err(_) if entry.key == "rest" => rest = Some(formula),
                    site => named.push((site?, formula)),
                }
            }
        }
        _ => rest = Some(compiler.formula(item, what, need, scope)?),
    }
    let fill = |named: &mut Vec<(Site, FormulaId)>, site, formula: Option<FormulaId>| {
        named.extend(formula.filter(|_| named.iter().all(|(known, _)| *known != site)).map(|formula| (site, formula)));
    };
    (0..layers.len()).for_each(|layer| fill(&mut named, Site::Layer(layer), rest));
    if let (Some(town), types) = place_types(layers)
        && named.iter().any(|(site, _)| matches!(site, Site::PlaceType(_)))
    {
        let whole = named.iter().position(|(site, _)| *site == Site::Layer(town)).map(|index| named.remove(index).1);
        (0..types.len()).for_each(|kind| fill(&mut named, Site::PlaceType(kind), whole));
        // The engine bounds a layer's chances as a whole, so a factor on a part of it can only lower them.
        for (_, id) in named.iter().filter(|(site, _)| need == Need::NotNegative && !matches!(site, Site::Layer(_))) {
            compiler.formulas[id.0 as usize].need = Need::Chance;
        }
    }
    Ok(BySite(named))
}

pub(super) fn read_closed(
    item: Option<&Item>,
    layers: &[LayerModel],
    compiler: &mut Compiler<'_>,
) -> Result<Vec<Site>> {
    let read = |name: &Item| {
        let site = find(name.text()?, &name.place, layers)?;
        if matches!(site, Site::PlaceType(_)) {
            compiler.place_types(name)?;
        }
        Ok(site)
    };
    item.map_or(&[][..], Item::list).iter().map(read).collect()
}
