//! What a crop means for a map.

use super::element::{ElementKind, Position};
use super::format::MapFile;
use super::frame::Cluster;
use crate::DataError;
use crate::town::Crop;
use crate::town::crop::{Region, SWAPPED, describe, fault, swapped};

/// How far beyond a crop roads are kept, in metres, so that a route may leave it and come back.
pub(super) const ROAD_MARGIN: f64 = 1000.0;

impl Region {
    pub(super) fn holds(&self, position: Position) -> bool {
        self.contains(position.lat(), position.lon())
    }
}

/// The error for a crop that holds nothing, which says where the map lies. None if the map is empty.
pub(super) fn missed(name: &str, file: &mut MapFile, nodes: usize, crop: Crop) -> Result<Option<DataError>, DataError> {
    const SAMPLE_SIZE: usize = 100_000;
    let if_swapped = fault(swapped(crop)).is_none().then(|| Region::new(Some(swapped(crop)), ROAD_MARGIN));
    let mut sample = Vec::new();
    let mut seen = 0;
    let mut looks_swapped = false;
    file.scan(&[ElementKind::Node], |node| {
        let Some(position) = node.position else { return };
        looks_swapped = looks_swapped || if_swapped.as_ref().is_some_and(|region| region.holds(position));
        if seen % (1 + nodes / SAMPLE_SIZE) == 0 {
            sample.push(position);
        }
        seen += 1;
    })?;
    let Some(cluster) = Cluster::of(&[], &sample) else { return Ok(None) };
    let [south, west, north, east] = cluster.edges(&sample, sample.len() / 500);
    let hint = if looks_swapped { format!("; {SWAPPED}") } else { String::new() };
    let message = format!(
        "the crop ({}) holds nothing of the map, which lies at about latitude {south:.3} to {north:.3}, \
         longitude {west:.3} to {east:.3}{hint}",
        describe(crop)
    );
    let help = match crop {
        _ if looks_swapped => format!("crop to {}", describe(swapped(crop))),
        Crop::Circle { radius, .. } if radius < 100.0 => {
            "give the radius in metres, such as `radius = 2000`".to_owned()
        }
        _ => cluster.crop_help(),
    };
    Ok(Some(DataError::new(name, message).help(help)))
}
