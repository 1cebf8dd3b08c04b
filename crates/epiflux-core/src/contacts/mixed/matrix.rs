//! Mixing by a contact matrix: row i, column j is the contacts a day that one agent of band i has with band j.

use std::sync::Arc;

use epiflux_data::{Ids, Matrix};

use super::Mixing;
use crate::compiler::{Compiler, Formula, FormulaId, Need, Scope, Type};
use crate::contacts::{Kind, Listing, Shape, Space};
use crate::error::{Error, Place, Result};
use crate::formula::{Expr, Lookup};
use crate::parameter::Shown;
use crate::random::{Form, Key, Salt};
use crate::spec::{Item, Section, Value};
use crate::world::World;

pub(in crate::contacts) const MATRIX: Listing = Listing { name: "matrix", keys: &["matrix", "by", "bands"], read };

/// The share of the contacts between bands that may be one-sided. Surveys carried over to another population stay below it.
const TOLERATED: f64 = 0.2;

#[derive(Debug)]
struct ByMatrix {
    matrix: Matrix,
    place: Place,
    by: String,
    /// An agent's row, and how many it calls on in a step.
    band: FormulaId,
    meetings: FormulaId,
}

fn read(layer: &Section, compiler: &mut Compiler<'_>) -> Result<Box<dyn Kind>> {
    layer.forbid(&["meetings"], "beside a matrix, whose rows give the number of contacts")?;
    // Both the contacts and the hazard of each would shrink with `dt`.
    layer
        .forbid(&["rate"], "beside a matrix, whose contacts have no length")
        .map_err(|error| error.help("give the `chance` of each contact"))?;
    let item = layer.require("matrix", "matrix = \"contacts.csv\"")?;
    let (matrix, unset) = (compiler.matrix(item)?, FormulaId(u32::MAX));
    if matrix.size > crate::limits::ENTRIES {
        return Err(item.expected(&format!("a matrix of at most {} rows", crate::limits::ENTRIES)));
    }
    Ok(Box::new(ByMatrix { matrix, place: item.place.clone(), by: String::new(), band: unset, meetings: unset }))
}

impl ByMatrix {
    /// From a value of `by` to its row. The last band is open.
    fn rows(&self, layer: &Section, by: (&Item, &Type), compiler: &mut Compiler<'_>) -> Result<Lookup> {
        let size = self.matrix.size;
        let (rows, end): (Vec<f64>, _) = ((0..size).map(|row| row as f64).collect(), Some(f64::INFINITY));
        if let Some(bands) = &self.matrix.bands {
            layer.forbid(&["bands"], "where the matrix has labels")?;
            Type::Number.join(by.1, &by.0.place)?;
            return Ok(Lookup { keys: bands.iter().map(|band| band.from).collect(), values: rows, end });
        }
        let item = layer.require("bands", "bands = 5 for their width, or bands = [0, 18, 65] for where each starts")?;
        if matches!(item.value, Value::List(_)) && item.list().len() != size {
            let message = format!("there are {} bands, but the matrix has {size} rows and columns", item.list().len());
            return Err(item.place.error(message).help("list where each band starts, or each band's word"));
        }
        if matches!(by.1, Type::Word { .. }) {
            let words: Vec<String> =
                item.list().iter().map(|word| word.text().map(str::to_owned)).collect::<Result<_>>()?;
            if (1..size).any(|index| words[..index].contains(&words[index])) || words.len() != size {
                return Err(item.expected("a different word for each row"));
            }
            return compiler.by_word("bands", &words, &rows, by.1, &by.0.place);
        }
        let keys: Vec<f64> = match &item.value {
            Value::List(starts) => {
                starts.iter().map(|start| compiler.constant(start, "the start", Need::Finite)).collect::<Result<_>>()?
            }
            _ => compiler
                .constant(item, "the width", Need::Positive)
                .map(|width| rows.iter().map(|row| row * width).collect())?,
        };
        if !keys.is_sorted_by(|one, next| one < next) {
            return Err(item.place.error("these bands do not rise").help("list where each starts: [0, 18, 65]"));
        }
        Ok(Lookup { keys, values: rows, end })
    }

    /// The share of the contacts between different bands that the other side does not have, and the worst pair.
    fn one_sidedness(&self, sizes: &[f64], contacts: impl Fn(usize, usize) -> f64) -> (f64, (usize, usize)) {
        let (mut all, mut unmatched, mut worst) = (0.0, 0.0, (0.0, (0, 0)));
        for (one, other) in (0..sizes.len()).flat_map(|one| (one + 1..sizes.len()).map(move |other| (one, other))) {
            let (there, back) = (sizes[one] * contacts(one, other), sizes[other] * contacts(other, one));
            (all, unmatched) = (all + there + back, unmatched + (there - back).abs());
            if (there - back).abs() > worst.0 {
                worst = ((there - back).abs(), (one, other));
            }
        }
        (if all > 0.0 { unmatched / all } else { 0.0 }, worst.1)
    }
}

impl Kind for ByMatrix {
    fn shape(&self) -> Shape {
        Shape::Everyone
    }

    fn settle(&mut self, compiler: &mut Compiler<'_>, layer: &Section, _agents: u32, _ids: Option<&Ids>) -> Result<()> {
        let item = layer.require("by", "by = \"age\", the trait that the bands are of")?;
        let (by, kind) = compiler.typed(item, "the band", Need::Finite, Scope::NEW_AGENT)?;
        let band = Expr::Lookup(Arc::new(self.rows(layer, (item, &kind), compiler)?), Box::new(by.expr.clone()));
        let dt = compiler.dt.unwrap_or(1.0);
        let means: Vec<f64> =
            self.matrix.values.chunks(self.matrix.size).map(|row| row.iter().sum::<f64>() * dt).collect();
        let means =
            Lookup { keys: (0..means.len()).map(|row| row as f64).collect(), values: means, end: Some(f64::INFINITY) };
        let mean = Expr::Lookup(Arc::new(means), Box::new(band.clone()));
        let expr = Expr::Draw(Form::poisson(), Box::new([mean, Expr::Constant(0.0)]), Salt::of("poisson"));
        let (text, what) = ("poisson(the sum of its row × dt)".into(), "the number of meetings");
        self.meetings =
            compiler.add(Formula { expr, text, what, need: Need::Amount, live: true, place: by.place.clone() });
        self.by.clone_from(&by.text);
        self.band = compiler.add(Formula { expr: band, ..by });
        Ok(())
    }

    fn bytes(&self, agents: u32) -> f64 {
        18.0 * f64::from(agents)
    }

    fn build(&self, world: &World, _key: Key) -> Result<Space> {
        let mixing = Mixing::by_bands(world, self.band, self.matrix.size, &self.matrix.values)?;
        Ok(Space { mixing: Some(Arc::new(mixing)), ..Space::default() })
    }

    fn changes(&self) -> bool {
        true
    }

    fn renew(&self, world: &World, space: &Space, _step: u32, key: Key) -> Result<Option<Space>> {
        Mixing::is_outdated(world, space).then(|| self.build(world, key)).transpose()
    }

    fn reads_traits(&self) -> bool {
        true
    }

    /// Band i must have as many contacts with band j in all as j has with i.
    fn doubt(&self, sample: &World) -> Result<Option<Error>> {
        let (size, mut sizes) = (self.matrix.size, vec![0.0; self.matrix.size]);
        let each = f64::from(sample.model().agents()) / f64::from(sample.agents());
        sample.column(self.band, Key::default())?.into_iter().for_each(|band| sizes[band as usize] += each);
        let contacts = |row: usize, column: usize| self.matrix.values[row * size + column];
        let (share, (one, other)) = self.one_sidedness(&sizes, contacts);
        // Few agents in each band are one-sided by chance.
        let noise = (size as f64 / f64::from(sample.agents())).sqrt();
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

    fn add_agent(&self, _space: &mut Space, _agent: u32, _key: Key) -> Result<()> {
        Ok(())
    }

    fn describe(&self) -> String {
        format!("mixing by a matrix of {} bands of {}", self.matrix.size, self.by)
    }
}
