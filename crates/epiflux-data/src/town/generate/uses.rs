//! Decides what stands on each lot.

use super::Lot;
use super::land::{District, Draw, Land};

/// Indices into `PLACE_TYPES`.
const HOME: u16 = 0;
const SHOP: u16 = 1;
const WORKPLACE: u16 = 2;
const SCHOOL: u16 = 3;
const CLINIC: u16 = 4;
const WORSHIP: u16 = 5;

/// Each lot's type of place. The lots come district by district.
pub(super) fn assign(land: &Land, lots: &[Lot]) -> Vec<u16> {
    let mut kinds = vec![HOME; lots.len()];
    let quota = |per_thousand: usize| ((lots.len() * per_thousand + 500) / 1000).max(1);
    let homes = |kinds: &[u16]| -> Vec<usize> { (0..lots.len()).filter(|&lot| kinds[lot] == HOME).collect() };

    for (kind, per_thousand) in [(WORKPLACE, 65), (SHOP, 60)] {
        let rank = |lot: usize| land.draw(Draw::Use, [i32::from(kind), 0], lot) / appeal(kind, &lots[lot]);
        let mut ranked: Vec<_> = homes(&kinds).into_iter().map(|lot| (rank(lot).to_bits(), lot)).collect();
        let (chosen, ..) = ranked.select_nth_unstable(quota(per_thousand));
        chosen.iter().for_each(|&(_, lot)| kinds[lot] = kind);
    }
    // One in each equal run of homes, so that every quarter has its own.
    for (kind, per_thousand) in [(SCHOOL, 10), (CLINIC, 7), (WORSHIP, 8)] {
        let homes = homes(&kinds);
        let count = quota(per_thousand);
        for run in 0..count {
            let position = run as f64 + 0.2 + 0.6 * land.draw(Draw::Use, [i32::from(kind), 0], run);
            kinds[homes[(position / count as f64 * homes.len() as f64) as usize]] = kind;
        }
    }
    kinds
}

/// How strongly a lot draws shops or workplaces.
fn appeal(kind: u16, lot: &Lot) -> f64 {
    match (kind, lot.district, lot.on_main_road) {
        (_, District::Industrial, _) => 1e4,
        (SHOP, District::Centre, true) => 150.0,
        (SHOP, District::Centre, false) => 60.0,
        (WORKPLACE, District::Centre, _) => 20.0,
        (_, _, true) => 8.0,
        _ => 0.5,
    }
}
