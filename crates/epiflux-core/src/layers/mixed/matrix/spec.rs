//! The keys of a layer that mixes by a contact matrix.

use std::sync::Arc;

use epiflux_data::Matrix;

use super::ByMatrix;
use crate::compiler::{Compiler, DataSpec, Formula, Need, Reading, Scope, StatedMatrix, Type};
use crate::error::Result;
use crate::formula::{Binary, Expr, Lookup, OpenTable};
use crate::layers::{Listing, OpenKind, Opening, Properties, Shape};
use crate::limits;
use crate::random::{Form, Salt};
use crate::spec::{self, Expression, Item, Keys, Numeric, OneOrMore, Readable, Section, Value, keys};

pub(in crate::layers) const LISTING: Listing = Listing { name: "matrix", keys: &[MatrixSpec::SET], open };

keys! {
    /// Mixing by a contact matrix.
    struct MatrixSpec {
        /// Matrix: the contacts a day between bands, as rows, a table's name or a file.
        matrix: MatrixSource = required("matrix = \"contacts.csv\""),
        /// Matrix: the trait that the bands are of.
        by: Expression = required("by = \"age\", the trait that the bands are of"),
        /// Matrix: the bands' width, where each starts, or a word for each.
        bands: Option<OneOrMore<Numeric>> = optional(),
    }
}

/// A list of rows, or the name of a table or a file. `Compiler::matrix` reads either.
#[derive(Clone, Debug)]
struct MatrixSource(Item);

impl Readable for MatrixSource {
    fn read(item: &Item) -> Result<Self> {
        Ok(Self(item.clone()))
    }

    fn shape() -> spec::Shape {
        spec::Shape::AnyOf(vec![spec::Shape::TEXT, DataSpec::matrix_shape()])
    }
}

fn open(layer: &Section, _opening: Opening<'_>, compiler: &mut Compiler<'_>) -> Result<OpenKind> {
    layer.forbid(&["meetings"], "beside a matrix, whose rows give the number of contacts")?;
    // Both the contacts and the hazard of each would shrink with `dt`.
    layer
        .forbid(&["rate"], "beside a matrix, whose contacts have no length")
        .map_err(|error| error.help("give the `chance` of each contact"))?;
    let spec = MatrixSpec::read_from(layer)?;
    let matrix = compiler.matrix(&spec.matrix.0)?;
    if matrix.first.size > limits::ENTRIES {
        return Err(spec.matrix.0.expected(&format!("a matrix of at most {} rows", limits::ENTRIES)));
    }
    let properties = Properties { changes: true, reads_traits: true, ..Properties::of(Shape::Chosen) };
    Ok(OpenKind::new(properties, move |_, compiler| spec.complete(matrix, compiler)))
}

impl MatrixSpec {
    fn complete(&self, matrix: StatedMatrix, compiler: &mut Compiler<'_>) -> Result<ByMatrix> {
        let (by, kind) = compiler.typed(&self.by, "the band", Need::Finite, Scope::TRAITS)?;
        let band = Expr::Lookup(Arc::new(self.rows(&matrix.first, &kind, compiler)?), Box::new(by.expr.clone()));
        let mean = mean_meetings(&matrix, band.clone(), compiler);
        let meetings = compiler.add(Formula {
            expr: Expr::Draw(Form::poisson(), Box::new([mean, Expr::Constant(0.0)]), Salt::of("poisson")),
            text: "poisson(the sum of its row × dt)".into(),
            place: by.place.clone(),
            what: "the number of meetings",
            need: Need::Amount,
            reading: Reading::Always,
        });
        let band = compiler.add(Formula { expr: band, ..by });
        let formulas = matrix.open.iter().map(|&(_, cell)| cell).chain([band]).collect();
        Ok(ByMatrix { matrix, place: self.matrix.0.place.clone(), band, meetings, formulas })
    }

    /// From a value of `by`, whose type is `kind`, to its row.
    fn rows(&self, matrix: &Matrix, kind: &Type, compiler: &mut Compiler<'_>) -> Result<Lookup> {
        let size = matrix.size;
        let rows = row_numbers(matrix);
        if let Some(bands) = &matrix.bands {
            self.section.forbid(&["bands"], "where the matrix has labels")?;
            Type::Number.join(kind, &self.by.place)?;
            return Ok(Lookup { keys: bands.iter().map(|band| band.from).collect(), values: rows, end: OPEN_END });
        }
        let Some(bands) = &self.bands else {
            let example = "bands = 5 for their width, or bands = [0, 18, 65] for where each starts";
            return Err(self.section.missing("bands", example));
        };
        let is_list = matches!(bands.value, Value::List(_));
        if is_list && bands.values.len() != size {
            let message = format!("there are {} bands, but the matrix has {size} rows and columns", bands.values.len());
            return Err(bands.place.error(message).help("list where each band starts, or each band's word"));
        }
        if matches!(kind, Type::Word { .. }) {
            let words: Vec<String> =
                bands.values.iter().map(|word| word.text().map(str::to_owned)).collect::<Result<_>>()?;
            if words.len() != size || (1..size).any(|index| words[..index].contains(&words[index])) {
                return Err(bands.expected("a different word for each row"));
            }
            return compiler.by_word("bands", &words, &rows, kind, &self.by.place);
        }
        let starts: Vec<f64> = if is_list {
            let read = |start: &Numeric| compiler.constant(start, "the start", Need::Finite);
            bands.values.iter().map(read).collect::<Result<_>>()?
        } else {
            let width = compiler.constant(bands, "the width", Need::Positive)?;
            rows.iter().map(|row| row * width).collect()
        };
        if !starts.is_sorted_by(|one, next| one < next) {
            return Err(bands.place.error("these bands do not rise").help("list where each starts: [0, 18, 65]"));
        }
        Ok(Lookup { keys: starts, values: rows, end: OPEN_END })
    }
}

/// The sum of the band's row, for a step.
fn mean_meetings(matrix: &StatedMatrix, band: Expr, compiler: &Compiler<'_>) -> Expr {
    let mut cells: Vec<Expr> = matrix.first.values.iter().copied().map(Expr::Constant).collect();
    matrix.open.iter().for_each(|&(cell, formula)| cells[cell] = compiler.stated(formula).expr.clone());
    let add = |sum: Expr, cell: &Expr| match (sum.constant(), cell.constant()) {
        (Some(sum), Some(cell)) => Expr::Constant(sum + cell),
        _ => Expr::binary(Binary::Add, sum, cell.clone()),
    };
    let dt = Expr::Constant(compiler.dt.unwrap_or(1.0));
    let mean = |row: &[Expr]| Expr::binary(Binary::Multiply, row.iter().fold(Expr::Constant(0.0), add), dt.clone());
    let rows = Lookup { keys: row_numbers(&matrix.first), values: row_numbers(&matrix.first), end: OPEN_END };
    OpenTable::Lookup(rows).with_cells(band, cells.chunks(matrix.first.size).map(mean).collect())
}

/// The last band takes all values from its start on.
const OPEN_END: Option<f64> = Some(f64::INFINITY);

fn row_numbers(matrix: &Matrix) -> Vec<f64> {
    (0..matrix.size).map(|row| row as f64).collect()
}
