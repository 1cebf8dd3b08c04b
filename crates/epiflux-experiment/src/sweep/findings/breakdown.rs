//! The findings of a sweep along each of its parameters, as charts show them.

use super::profile::Bin;
use super::{Findings, Profile, Scale, Threshold, threshold};
use crate::sweep::{Design, Factor, Layout};
use crate::table::Kind;
use crate::tally::{Estimate, Tally};

/// The means over two parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Surface<'a> {
    /// Of the first parameter and of the second.
    pub scales: &'a [Scale; 2],
    /// A row for each place on the second scale, with a mean for each place on the first. NaN where no run has one.
    pub means: Vec<f64>,
}

/// A view of [`Findings`], by the values of the parameters.
#[derive(Clone, Copy, Debug)]
pub struct Breakdown<'a>(&'a Findings);

impl<'a> Breakdown<'a> {
    /// Of the rows added so far.
    pub fn of(findings: &'a Findings) -> Self {
        Self(findings)
    }

    /// For each varied parameter, the runs at each of its values, whatever those of the others.
    pub fn profiles(self) -> Vec<Profile<'a>> {
        let slices = |bins: &[Bin]| bins.iter().map(|bin| bin.slice(self.0.focus, self.0.support)).collect();
        self.0.profiles.iter().map(|(scale, bins)| Profile { scale, slices: slices(bins) }).collect()
    }

    /// If two parameters are varied.
    pub fn surface(self) -> Option<Surface<'a>> {
        self.0
            .surface
            .as_ref()
            .map(|(scales, cells)| Surface { scales, means: cells.iter().map(Tally::mean).collect() })
    }

    /// The parameter along which thresholds are sought, if the design allows any.
    pub fn threshold_factor(self) -> Option<usize> {
        let Layout { design, factors, replicates, .. } = &self.0.layout;
        let has_range =
            |factor: &Factor| matches!(factor.kind(), Kind::Real | Kind::Whole) && factor.levels() > Some(1);
        factors.iter().position(has_range).filter(|_| *design == Design::Grid && factors.len() <= 2 && *replicates > 1)
    }

    /// For two parameters: a threshold along [`Breakdown::threshold_factor`] for each place on the other's scale.
    pub fn thresholds(self) -> Vec<Option<Threshold>> {
        let Some(along) = self.threshold_factor() else { return Vec::new() };
        let (scale, bins) = &self.0.profiles[along];
        let support = self.0.support;
        let curves: Vec<Vec<Estimate>> = match &self.0.surface {
            None => vec![bins.iter().map(|bin| bin.tally(self.0.focus).estimate(support)).collect()],
            Some((scales, cells)) => {
                let strides = [1, scales[0].places.len()];
                let cell = |other: usize, own: usize| {
                    cells[other * strides[1 - along] + own * strides[along]].estimate(support)
                };
                let curve = |other| (0..scale.places.len()).map(|own| cell(other, own)).collect();
                (0..scales[1 - along].places.len()).map(curve).collect()
            }
        };
        let level = self.0.level.unwrap_or_else(|| threshold::halfway(curves.iter().flatten()));
        curves.iter().map(|means| threshold::find(scale, means, level)).collect()
    }
}
