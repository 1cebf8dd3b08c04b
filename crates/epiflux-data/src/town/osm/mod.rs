//! OpenStreetMap files to plans.
//!
//! A file's elements (`format`) are sifted by their tags (`extract`), joined into outlines (`outline`), laid out in
//! metres (`frame`, `feature`, `streets`) and given types (`places`).

mod crop;
mod duplicates;
mod element;
mod extract;
mod feature;
mod format;
mod frame;
mod infer;
mod outline;
mod places;
mod report;
mod rules;
mod street_homes;
mod streets;
mod surroundings;
mod tags;

pub use format::is_map;
pub use rules::MAP_RULES;

use super::crop::Region;
use super::{MapOptions, Plan, Point};
use crate::DataError;
use crop::ROAD_MARGIN;
use element::{ElementKind, Position};
use extract::Extract;
use feature::Feature;
use format::MapFile;
use frame::Cluster;
use outline::Outline;
use report::Tally;
use rules::Rules;
use surroundings::Surroundings;

const CREDIT: &str = "© OpenStreetMap contributors";

/// The places and streets of an OpenStreetMap file. `name` is used in errors only.
///
/// The plan does not depend on the file's format or on the order of its elements.
///
/// # Errors
/// If the file is cut off or damaged, the crop or a rule is not valid, or the map is too wide or has no places.
pub fn read_map(name: &str, bytes: &[u8], options: &MapOptions) -> Result<Plan, DataError> {
    options.crop.map_or(Ok(()), |crop| super::crop::check(name, crop))?;
    let rules = Rules::new(name, options)?;
    let inside = Region::new(options.crop, 0.0);
    let near = Region::new(options.crop, ROAD_MARGIN);
    let mut file = MapFile::open(name, bytes)?;
    let mut extract = Extract::read(name, &mut file, &rules, &near)?;
    if let Some(crop) = options.crop
        && !extract.has_node_in(&inside)
        && let Some(error) = crop::missed(name, &mut file, extract.elements[ElementKind::Node as usize], crop)?
    {
        return Err(error);
    }

    let mut tally = Tally { elements: extract.elements, doubt: extract.doubt.take(), ..Tally::default() };
    let mut outlines = outline::outlines(&mut extract, options.crop.map(|_| &inside), &mut tally);
    let [shapes, points] = landmarks(&outlines, &extract, &near);
    let Some(cluster) = Cluster::of(&shapes, &points) else {
        tally.ways_with_absent_nodes += extract.roads.len();
        return Err(tally.no_places(name, options));
    };
    let projection = cluster.projection(name, &[shapes, points].concat())?;
    let strays = outlines.extract_if(.., |outline| !cluster.holds(outline.anchor));
    tally.strays = strays.filter(|stray| inside.holds(stray.anchor)).count();

    let to_plane = projection.to_plane();
    let project = |position: Position| to_plane(position.lat(), position.lon());
    let keeps = |point: Point| {
        options.crop.is_none() || {
            let (lat, lon) = projection.to_degrees(point);
            inside.contains(lat, lon)
        }
    };
    let position_of = |node| extract.position(node).filter(|&position| cluster.holds(position));
    let (streets, residential_ways) =
        streets::streets(&extract, position_of, |position| near.holds(position), project, &mut tally);
    tally.roads = streets.roads.len();
    drop(extract);

    let features: Vec<Feature> = outlines.into_iter().map(|outline| Feature::new(outline, project, keeps)).collect();
    let surroundings = Surroundings::new(&features, &streets);
    let mut places = places::places(&features, &surroundings, &mut tally);
    let mut plots = street_homes::plots(&streets, &residential_ways);
    plots.retain(|plot| keeps(plot.at));
    tally.plots = plots.len();
    if options.street_homes.unwrap_or_else(|| street_homes::has_hardly_any(tally.buildings, &plots)) {
        let homes = street_homes::homes(&plots, &surroundings);
        tally.street_homes = homes.len();
        places.extend(homes);
    }
    if places.is_empty() {
        return Err(tally.no_places(name, options));
    }
    Ok(Plan {
        types: rules.types,
        details: tally.details(options),
        warnings: tally.warnings(&places, options),
        places,
        streets,
        projection: Some(projection),
        credit: Some(CREDIT.to_owned()),
    })
}

/// One position for each thing that shows where the town is: for its buildings, grounds and roads, and for its points.
fn landmarks(outlines: &[Outline], extract: &Extract, region: &Region) -> [Vec<Position>; 2] {
    let mut shapes = Vec::new();
    let mut points = Vec::new();
    for outline in outlines.iter().filter(|outline| region.holds(outline.anchor)) {
        if outline.meaning.building.is_some() || outline.meaning.purpose().is_some() {
            if outline.id.kind == ElementKind::Node { &mut points } else { &mut shapes }.push(outline.anchor);
        }
    }
    for road in &extract.roads {
        shapes.extend(
            road.nodes.iter().filter_map(|&node| extract.position(node)).find(|&position| region.holds(position)),
        );
    }
    [shapes, points]
}
