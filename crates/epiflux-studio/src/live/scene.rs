//! What does not change during a run: a network's layout, a grid's size, a town's streets and places.

use epiflux::Result;
use epiflux_core::internal;
use epiflux_data::town::{Plan, RoadClass};
use epiflux_report::place_symbol;
use serde::Deserialize;
use serde_json::{Value, json};

use super::cast::View;
use super::{Run, layout};
use crate::http::{Message, Reply};
use crate::setup::{Setup, Workshop};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    setup: Setup,
    view: String,
}

pub fn answer(workshop: &Workshop, Question { setup, view }: Question, reply: &Reply) -> Result<()> {
    let run = Run::of(workshop, &setup)?;
    reply.check_wanted()?;
    let (cast, model) = (run.cast(&view)?, &run.prepared.model);
    let views: Vec<String> = View::all(run.start.world()).iter().map(View::name).collect();
    let mut json = json!({ "kind": cast.view.kind(), "view": cast.view.name(), "views": views, "stride": cast.stride });
    reply.send(match (&cast.view, internal::town(model), model.grid_size()) {
        (View::Town, Some(town), _) => of_town(json, &town.plan),
        (View::Lattice | View::Walkers, _, Some((width, height))) => {
            (json["width"], json["height"]) = (width.into(), height.into());
            json.into()
        }
        _ => {
            let (dots, links) = (cast.chosen.len(), &cast.links.pairs);
            let points = workshop.stage.layouts.get((dots, links.clone()), || Ok(layout::arrange(dots, links)))?;
            json["areLinksCut"] = cast.links.is_cut.into();
            Message::new(json)
                .wholes("agents", cast.chosen.iter().copied())
                .reals("points", points.iter().flatten().copied())
                .wholes("links", links.iter().flatten().copied())
        }
    })
}

fn of_town(mut json: Value, plan: &Plan) -> Message {
    let kind = |(index, name)| json!({ "name": name, "corners": place_symbol(index) });
    json["types"] = plan.types.iter().enumerate().map(kind).collect();
    json["credit"] = json!(plan.credit);
    // On a screen, y grows downwards.
    let flat = |[east, north]: [f64; 2]| [east as f32, -north as f32];
    let roads = &plan.streets.roads;
    let weight = |class| match class {
        RoadClass::Path => 0,
        RoadClass::Street => 1,
        RoadClass::Main | RoadClass::Express => 2,
    };
    let bends = roads.iter().flat_map(|road| &road.points).map(|&point| plan.streets.points[point as usize]);
    Message::new(json)
        .reals("places", plan.places.iter().flat_map(|place| flat(place.at)))
        .wholes("placeTypes", plan.places.iter().map(|place| place.kind.into()))
        .reals("bends", bends.flat_map(flat))
        .wholes("roadLengths", roads.iter().map(|road| road.points.len() as u32))
        .bytes("roadWeights", roads.iter().map(|road| weight(road.class)))
}
