//! What does not change during a run: a network's layout, a grid's size, a town's streets and places.

use epiflux::Result;
use epiflux_core::internal;
use epiflux_data::town::{Plan, RoadClass};
use epiflux_report::place_symbol;
use serde::Deserialize;
use serde_json::{Value, json};

use super::sample::View;
use super::{Run, layout};
use crate::studio::reply::{Message, Reply};
use crate::studio::setup::{Backend, Setup};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    setup: Setup,
    view: String,
}

pub fn answer(backend: &Backend, Question { setup, view }: Question, reply: &dyn Reply) -> Result<()> {
    let run = Run::of(backend, &setup)?;
    reply.check_wanted()?;
    let sample = run.sample(&view)?;
    let model = &run.prepared.model;
    let views: Vec<String> = View::all(run.start.world()).iter().map(View::name).collect();
    let mut json =
        json!({ "kind": sample.view.kind(), "view": sample.view.name(), "views": views, "stride": sample.stride });
    reply.send(match (&sample.view, internal::town(model), model.grid_size()) {
        (View::Town, Some(town), _) => of_town(json, &town.plan),
        (View::Lattice | View::Walkers, _, Some((width, height))) => {
            json["width"] = width.into();
            json["height"] = height.into();
            json.into()
        }
        _ => {
            let dots = sample.chosen.len();
            let links = &sample.links.pairs;
            let points = backend.live.layouts.get((dots, links.clone()), || Ok(layout::arrange(dots, links)))?;
            json["areLinksCut"] = sample.links.is_cut.into();
            Message::new(json)
                .wholes("agents", sample.chosen.iter().copied())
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
