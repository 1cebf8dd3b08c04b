//! The towns of the simcronomicon library: a ZIP that holds a GraphML file, with an edge for each pair of places.

mod graph;

use std::io::{Cursor, Read};

use graph::Graph;

use super::distances::between;
use super::listed::{self, id_order};
use super::options::BYTES_AT_ANY_RATIO;
use super::{Distances, Town};
use crate::error::counted;
use crate::text::check_ratio;
use crate::{DataError, decode_text};

const MEMBER: &str = "graph.graphml";
const MAX_UNPACKED_BYTES: u64 = 1 << 30;

pub(super) fn is_graphmlz(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") && memchr::memmem::find(bytes, MEMBER.as_bytes()).is_some()
}

pub(super) fn read(name: &str, bytes: &[u8]) -> Result<Town, DataError> {
    let Graph { nodes, edges } = graph::parse(name, &decode_text(name, &unpack(name, bytes)?)?)?;
    let mut nodes: Vec<_> = nodes.into_iter().enumerate().collect();
    nodes.sort_by(|one, other| id_order(&one.1.id).cmp(&id_order(&other.1.id)));
    let count = nodes.len();
    let mut place_of = vec![0; count];
    nodes.iter().enumerate().for_each(|(place, (node, _))| place_of[*node] = place);
    let mut plan = listed::plan(name, "simcronomicon graphmlz", nodes.into_iter().map(|(_, node)| node).collect())?;
    listed::centre(name, &mut plan)?;
    plan.credit = Some("© OpenStreetMap contributors".to_owned());

    let mut metres = vec![f32::INFINITY; count * count];
    for (ends, weight) in edges {
        let [one, other] = ends.map(|node| place_of[node as usize]);
        let cell = &mut metres[one.min(other) * count + one.max(other)];
        *cell = cell.min(weight);
    }
    let mut missing = 0;
    for one in 0..count {
        metres[one * count + one] = 1.0;
        for other in one + 1..count {
            let mut weight = metres[one * count + other];
            if weight.is_infinite() {
                weight = between(plan.places[one].at, plan.places[other].at) as f32;
                missing += 1;
            }
            metres[one * count + other] = weight.max(1.0);
            metres[other * count + one] = weight.max(1.0);
        }
    }
    plan.details.push(("distances".to_owned(), "the weights of the file's edges".to_owned()));
    if missing > 0 {
        plan.warnings.push(format!("used a straight line for {} of places with no edge", counted(missing, "pair")));
    }
    Ok(Town { plan, distances: Distances { zone_of: (0..count as u32).collect(), zones: count, metres } })
}

fn unpack(name: &str, bytes: &[u8]) -> Result<Vec<u8>, DataError> {
    let damaged = |cause: &dyn std::fmt::Display| {
        DataError::new(name, format!("cannot unpack {MEMBER}; the ZIP archive may be cut off or damaged ({cause})"))
            .help("copy or save the town again")
    };
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|cause| damaged(&cause))?;
    let member = archive.by_name(MEMBER).map_err(|cause| damaged(&cause))?;
    let size = member.size();
    if size > MAX_UNPACKED_BYTES {
        let message = format!("{MEMBER} holds more than the limit of {} MiB", MAX_UNPACKED_BYTES >> 20);
        return Err(DataError::new(name, message).help("build the town from an OpenStreetMap file instead"));
    }
    check_ratio(name, bytes.len(), size as usize, BYTES_AT_ANY_RATIO)?;
    // The byte past the end makes the archive verify its checksum.
    let mut content = Vec::new();
    member.take(size + 1).read_to_end(&mut content).map_err(|cause| damaged(&cause))?;
    if content.len() as u64 == size { Ok(content) } else { Err(damaged(&"its size is not as stated")) }
}
