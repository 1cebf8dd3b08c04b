//! Mixing by a contact matrix: row i, column j is the contacts a day that one agent of band i has with band j.

mod spec;

use std::sync::Arc;

pub(in crate::layers) use spec::LISTING;

use super::layer::{MixedLayer, Preference};
use crate::compiler::{FormulaId, StatedMatrix, Wording};
use crate::error::{Error, Place, Result};
use crate::layers::partners::Mixing;
use crate::layers::{Draft, Kind, Layer};
use crate::parameter::Shown;
use crate::population::People;
use crate::random::Key;

/// The share of the contacts between bands that may be one-sided. Surveys carried over to another population stay below it.
const TOLERATED: f64 = 0.2;

#[derive(Debug)]
struct ByMatrix {
    matrix: StatedMatrix,
    place: Place,
    /// An agent's row, and how many it meets in a step.
    band: FormulaId,
    meetings: FormulaId,
    /// That of the band, and those of the cells that read parameters.
    formulas: Vec<FormulaId>,
}

impl ByMatrix {
    /// The share of the contacts between different bands that the other side does not have, and the worst pair.
    fn one_sidedness(&self, sizes: &[f64], contacts: impl Fn(usize, usize) -> f64) -> (f64, (usize, usize)) {
        let mut all = 0.0;
        let mut unmatched = 0.0;
        let mut worst = (0.0, (0, 0));
        for (one, other) in (0..sizes.len()).flat_map(|one| (one + 1..sizes.len()).map(move |other| (one, other))) {
            let there = sizes[one] * contacts(one, other);
            let back = sizes[other] * contacts(other, one);
            all = all + there + back;
            unmatched += (there - back).abs();
            if (there - back).abs() > worst.0 {
                worst = ((there - back).abs(), (one, other));
            }
        }
        (if all > 0.0 { unmatched / all } else { 0.0 }, worst.1)
    }
}

impl Preference for ByMatrix {
    fn formulas(&self) -> &[FormulaId] {
        &self.formulas
    }

    fn mixing(&self, people: People<'_>) -> Result<Mixing> {
        let band_of = people.column(self.band, Key::default())?.into_iter().map(|band| band as u16).collect();
        let mut contacts = self.matrix.first.values.clone();
        for &(cell, formula) in &self.matrix.open {
            contacts[cell] = people.evaluate(formula, 0, Key::default())?;
        }
        Ok(Mixing::by_bands(band_of, self.matrix.first.size, &contacts, people.population))
    }
}

impl Kind for ByMatrix {
    fn bytes(&self, agents: u32) -> f64 {
        18.0 * f64::from(agents)
    }

    fn build(self: Arc<Self>, draft: &Draft<'_>) -> Result<Box<dyn Layer>> {
        Ok(Box::new(MixedLayer::new(Some(self), draft.people)?))
    }

    /// Band i must have as many contacts with band j in all as j has with i.
    fn doubt(&self, sample: People<'_>) -> Result<Option<Error>> {
        let size = self.matrix.first.size;
        let mut sizes = vec![0.0; self.matrix.first.size];
        let each = f64::from(sample.population.model().size) / f64::from(sample.size());
        sample.column(self.band, Key::default())?.into_iter().for_each(|band| sizes[band as usize] += each);
        let contacts = |row: usize, column: usize| self.matrix.first.values[row * size + column];
        let (share, (one, other)) = self.one_sidedness(&sizes, contacts);
        // Few agents in each band are one-sided by chance.
        let noise = (size as f64 / f64::from(sample.size())).sqrt();
        if share <= TOLERATED + noise {
            return Ok(None);
        }
        let total = |row: usize, column| Shown((sizes[row] * contacts(row, column)).round());
        let finding = self.place.error(format!(
            "this matrix is not reciprocal: band {} has {} contacts a day with band {} in all, which has {} with it",
            one + 1,
            total(one, other),
            other + 1,
            total(other, one)
        ));
        Ok(Some(finding.help(match self.one_sidedness(&sizes, |row, column| contacts(column, row)).0 < share / 2.0 {
            true => {
                "it looks transposed: row i, column j must be the contacts that one person of band i has with band j"
            }
            false => "it is used as it is; take a matrix and a table of ages from the same population",
        })))
    }

    fn meetings(&self) -> Option<FormulaId> {
        Some(self.meetings)
    }

    fn describe(&self, wording: Wording<'_>) -> Vec<String> {
        vec![format!(
            "mixing by a matrix of {} bands of {}",
            self.matrix.first.size,
            wording.formulas.stated(self.band).text
        )]
    }
}
