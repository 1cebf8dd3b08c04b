//! Reads the value of `town`: a generated town, or a file with options.

use std::sync::Arc;

use epiflux_data::size;
use epiflux_data::town::{Crop, Town, TownOptions, generate_town};

use crate::compiler::{Compiler, Need};
use crate::error::{Error, Place, Result};
use crate::inputs::Input;
use crate::layers::written::{Call, Written};
use crate::limits::KEPT_TOWNS;
use crate::memory::{self, Purpose};
use crate::parameter::ParameterKind;
use crate::spec::Item;

const CALLS: [(&str, &[&str]); 2] = [
    ("generated", &["places", "seed", "zones"]),
    (
        "map",
        &[
            "file",
            "lat",
            "lon",
            "radius",
            "south",
            "west",
            "north",
            "east",
            "rules",
            "replace_rules",
            "street_homes",
            "zones",
        ],
    ),
];

/// The value of `town`, read.
pub(crate) struct TownSource {
    pub town: Arc<Town>,
    /// In words: "a generated town".
    pub name: String,
    /// Where it is written.
    pub place: Place,
}

pub(crate) fn read_town(item: &Item, compiler: &mut Compiler<'_>) -> Result<TownSource> {
    let written = Written::read(item, &ParameterKind::Town, compiler)?;
    let mut options = TownOptions { threads: compiler.files.threads, ..TownOptions::default() };
    let call = written.call(&CALLS)?;
    let whole = |max| Need::Whole { min: 0.0, max };
    if let Some(call) = &call {
        options.zones = call.number("zones", whole(1e9), compiler)?.map(|zones| zones as usize);
    }
    let path = match &call {
        Some(call) if call.name == "generated" => {
            let places = call.required("places", whole(1e9), compiler)? as usize;
            let seed = call.number("seed", whole(1e15), compiler)?.unwrap_or(1.0) as u64;
            let build = || {
                let _room = memory::claim(size::bytes_to_build(places, &options), Purpose::Town)?;
                generate_town(places, seed, &options).map(Arc::new).map_err(Error::from)
            };
            let kept = compiler.files.memo.get((places, seed, options.zones), KEPT_TOWNS, build);
            let town = kept.map_err(|error| error.at(&written.place))?;
            return Ok(TownSource { town, name: "a generated town".into(), place: written.place });
        }
        Some(call) => {
            read_map_options(call, &written, &mut options, compiler)?;
            written.folder.join(call.path("file")?.ok_or_else(|| call.misfit())?)
        }
        None => written.path(),
    };
    let read = || compiler.files.resolver.town(&path, &options);
    let kept = compiler.files.memo.get((path.clone(), options.clone()), KEPT_TOWNS, read);
    let (town, input) = kept.map_err(|error| error.at(&written.place))?;
    let name = format!("the town in {}", input.name);
    compiler.note_input(input, &town.plan.warnings);
    Ok(TownSource { town, name, place: written.place })
}

fn read_map_options(
    call: &Call,
    written: &Written,
    options: &mut TownOptions,
    compiler: &mut Compiler<'_>,
) -> Result<()> {
    let mut numbers = |names: &[&'static str]| -> Result<Vec<f64>> {
        let given: Vec<f64> = names
            .iter()
            .filter_map(|name| call.number(name, Need::Finite, compiler).transpose())
            .collect::<Result<_>>()?;
        if given.is_empty() || given.len() == names.len() {
            return Ok(given);
        }
        Err(written.place.error("this crop is incomplete").help(format!("give all of: {}", names.join(", "))))
    };
    options.map.crop =
        match (&numbers(&["lat", "lon", "radius"])?[..], &numbers(&["south", "west", "north", "east"])?[..]) {
            ([], []) => None,
            (&[lat, lon, radius], []) => Some(Crop::Circle { lat, lon, radius }),
            ([], &[south, west, north, east]) => Some(Crop::Box([south, west, north, east])),
            _ => return Err(written.place.error("this map has two crops").help("keep the circle or the box")),
        };
    options.map.street_homes = call.truth("street_homes", compiler)?;
    options.map.replace_rules = call.truth("replace_rules", compiler)?.unwrap_or(false);
    if let Some(path) = call.path("rules")? {
        let path = written.folder.join(path);
        let bytes = compiler.files.resolver.read(&path).map_err(|error| error.at(&written.place))?;
        compiler.note_input(Input::new(path.display().to_string(), &bytes), &[]);
        options.map.rules = Some((path.display().to_string(), bytes));
    }
    Ok(())
}
