//! Cuts a population into strata of agents with like traits, so that each can be a type of case.

/// More would add noise, and change R0 by well under 1%.
const MOST_STRATA: usize = 64;
const FEWEST_STRATA: usize = 8;
/// Between those two, there is one for this many agents.
const AGENTS_IN_STRATUM: usize = 100;
/// About this many agents stand for all.
const MOST_AGENTS: usize = 50_000;

/// A tree of cuts. With no cut, all are in stratum 0.
#[derive(Debug)]
pub(super) struct Strata {
    /// Each takes those above a value of one trait out of an earlier stratum, and makes them the next.
    cuts: Vec<Cut>,
    /// Each stratum's share of the agents.
    pub shares: Vec<f64>,
}

#[derive(Clone, Copy, Debug)]
struct Cut {
    stratum: usize,
    column: usize,
    at: f64,
}

/// The mean, and the sum of squares about it.
fn moments(column: &[f64], agents: &[usize]) -> (f64, f64) {
    let mean = agents.iter().map(|&agent| column[agent]).sum::<f64>() / agents.len() as f64;
    let varies = agents.iter().any(|&agent| column[agent] > mean) && agents.iter().any(|&agent| column[agent] <= mean);
    (mean, if varies { agents.iter().map(|&agent| (column[agent] - mean) * (column[agent] - mean)).sum() } else { 0.0 })
}

impl Strata {
    /// It always cuts where most of a trait's variance is left, and at the mean. So a trait with few values is told
    /// apart in full, and a long tail gets strata of its own.
    pub fn new(columns: &[&[f64]]) -> Self {
        let agents = columns.first().map_or(1, |column| column.len());
        let sample: Vec<usize> = (0..agents).step_by(agents.div_ceil(MOST_AGENTS)).collect();
        let totals: Vec<f64> = columns.iter().map(|column| moments(column, &sample).1).collect();
        let best_cut = |stratum: usize, members: &[usize]| {
            let of_column = |column: usize| {
                let (at, squares) = moments(columns[column], members);
                (squares > 0.0).then(|| (squares / totals[column], Cut { stratum, column, at }))
            };
            (0..columns.len()).filter_map(of_column).max_by(|one, other| one.0.total_cmp(&other.0))
        };
        let size = sample.len() as f64;
        let mut offers = vec![best_cut(0, &sample)];
        let mut members = vec![sample];
        let mut cuts = Vec::new();
        while members.len() < (agents / AGENTS_IN_STRATUM).clamp(FEWEST_STRATA, MOST_STRATA)
            && let Some(&(_, cut)) = offers.iter().flatten().max_by(|one, other| one.0.total_cmp(&other.0))
        {
            let above: Vec<usize> =
                members[cut.stratum].extract_if(.., |agent| columns[cut.column][*agent] > cut.at).collect();
            offers[cut.stratum] = best_cut(cut.stratum, &members[cut.stratum]);
            offers.push(best_cut(members.len(), &above));
            members.push(above);
            cuts.push(cut);
        }
        Self { cuts, shares: members.iter().map(|each| each.len() as f64 / size).collect() }
    }

    /// An agent's stratum, in any world of the same model.
    pub fn of(&self, columns: &[&[f64]], agent: u32) -> u8 {
        let follow = |stratum: usize, (index, cut): (usize, &Cut)| {
            if cut.stratum == stratum && columns[cut.column][agent as usize] > cut.at { index + 1 } else { stratum }
        };
        self.cuts.iter().enumerate().fold(0, follow) as u8
    }
}
