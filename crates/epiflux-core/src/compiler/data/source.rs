//! Where each table stands: in the scenario, or in a file.

use std::path::PathBuf;
use std::sync::Arc;

use epiflux_data::{Column, DateOptions, DateOrder, LookupOptions, read_lookup};

use super::DataSpec;
use crate::compiler::files::{Read, Reader};
use crate::compiler::{Compiler, Formula, Need, Scope};
use crate::error::{Error, Place, Result};
use crate::formula::Expr;
use crate::parameter::ParameterKind;
use crate::spec::{ByName, Item, Numeric};

#[derive(Clone, Debug)]
pub(super) enum Content {
    File {
        path: PathBuf,
        column: Option<Column>,
        dates: DateOptions,
    },
    /// `key = value`.
    Rows(ByName<Numeric>),
    /// A list of lists.
    Grid(Item),
}

#[derive(Clone, Debug)]
pub(super) struct Source {
    pub name: String,
    pub place: Place,
    pub content: Content,
}

#[derive(Default)]
pub(crate) struct Tables {
    /// Each with whether anything names it.
    sources: Vec<(Source, bool)>,
    /// How each was read.
    notes: Vec<String>,
}

impl Tables {
    pub fn in_words(&self) -> Vec<String> {
        self.notes.clone()
    }

    pub(super) fn note(&mut self, source: &Source, reading: &str) {
        let file = match &source.content {
            Content::File { path, .. } => format!(", from {}", path.display()),
            _ => String::new(),
        };
        let note = format!("{}{file}: {reading}", source.name);
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.sources.iter().position(|(source, _)| source.name == name)
    }
}

pub(crate) fn date_options(order: Option<DateOrder>, how: &str) -> DateOptions {
    DateOptions { order, how_to_set: Some(how.to_owned()) }
}

const HOW_TO_SET_DATES: &str = "{ file = \"…\", dates = \"day-first\" } or \"month-first\" under [tables]";

impl<'a> Compiler<'a> {
    pub fn introduce_tables(&mut self, tables: &ByName<DataSpec>) -> Result<()> {
        for entry in tables.iter() {
            self.declare(&entry.key, "table", &entry.key_place)?;
            let content = match &entry.item {
                DataSpec::Path(path) => plain_file(self.files.folder.join(path.as_str())),
                DataSpec::File(spec) => Content::File {
                    path: self.files.folder.join(spec.file.as_str()),
                    column: spec.column.clone(),
                    dates: date_options(spec.dates.map(|order| order.0), HOW_TO_SET_DATES),
                },
                DataSpec::Rows(rows) => Content::Rows(rows.clone()),
                DataSpec::Matrix(rows) => Content::Grid(rows.clone()),
            };
            let source = Source { name: entry.key.clone(), place: entry.key_place.clone(), content };
            self.tables.sources.push((source, false));
        }
        Ok(())
    }

    pub(in crate::compiler) fn table_names(&self) -> impl Iterator<Item = &str> {
        let parameters = self.parameters().iter().filter(|parameter| parameter.kind == ParameterKind::Table);
        let declared = self.tables.sources.iter().map(|(source, _)| source.name.as_str());
        declared.chain(parameters.map(|parameter| parameter.name.as_str()))
    }

    pub(in crate::compiler) fn is_table(&self, name: &str) -> bool {
        self.table_names().any(|known| known == name)
    }

    pub fn warn_of_unused_tables(&mut self) {
        for (source, _) in self.tables.sources.clone().iter().filter(|(_, used)| !used) {
            let finding = source.place.error(format!("the table `{}` is never used", source.name));
            self.warn(finding.help(format!("write {0}(key) or draw({0}) in a formula, or remove it", source.name)));
        }
    }

    /// The table of this name, itself or through a parameter. Any other name is a path.
    pub(super) fn source(&mut self, name: &str, place: &Place) -> Source {
        let mut text = name.to_owned();
        let mut place = place;
        let mut folder = self.files.folder.clone();
        let parameters: &'a [_] = self.parameters();
        if let Some(index) = self.parameter_index(name).filter(|&index| parameters[index].kind == ParameterKind::Table)
        {
            self.settle_parameter(index, "the choice of a table", place);
            // A table that only the default names is in use as far as the file goes.
            if let Some(default) = self.tables.position(&parameters[index].default.to_string()) {
                self.tables.sources[default].1 = true;
            }
            text = parameters[index].value.to_string();
            place = &parameters[index].place;
            if parameters[index].is_set {
                folder.clear();
            }
        }
        let Some(index) = self.tables.position(&text) else {
            return Source { name: name.to_owned(), place: place.clone(), content: plain_file(folder.join(text)) };
        };
        self.tables.sources[index].1 = true;
        self.tables.sources[index].0.clone()
    }

    /// The file that a key names, itself or through a parameter of the type `table`.
    pub fn path(&mut self, item: &Item) -> Result<PathBuf> {
        match self.source(item.text()?, &item.place).content {
            Content::File { path, .. } => Ok(path),
            _ => Err(item.expected("the path of a file")),
        }
    }

    /// Gives a table's bytes to a reader. Rows in the scenario become such bytes too, so that both read alike.
    pub(super) fn read_table<O, T>(
        &mut self,
        source: &Source,
        options: fn(Option<Column>, DateOptions) -> O,
        reader: Reader<O, T>,
    ) -> Result<Arc<T>>
    where
        O: Clone + PartialEq + Send + Sync + 'static,
        T: Read,
    {
        match &source.content {
            Content::File { path, column, dates } => {
                Ok(self.read_file(path, &source.place, options(column.clone(), dates.clone()), reader)?.0)
            }
            Content::Rows(rows) => {
                let values = self.cells(rows)?.iter().map(|cell| self.value_of(cell)).collect::<Result<Vec<_>>>()?;
                read_rows(source, rows, values.into_iter(), options, reader).map(Arc::new)
            }
            Content::Grid(item) => {
                Err(item.expected("rows of key = value").help("a list of lists is a contact matrix"))
            }
        }
    }

    /// The formula of each value, in the order in which a reader gives the rows. `None` if none reads a parameter.
    pub(super) fn open_cells(&mut self, source: &Source) -> Result<Option<Vec<Expr>>> {
        let Content::Rows(rows) = &source.content else { return Ok(None) };
        if rows.iter().all(|row| row.item.text().is_err()) {
            return Ok(None);
        }
        let cells = self.cells(rows)?;
        if !cells.iter().any(Formula::reads_parameters) {
            return Ok(None);
        }
        let numbers = (0..cells.len()).map(|row| row as f64);
        let order = read_rows(source, rows, numbers, |column, dates| LookupOptions { column, dates }, read_lookup)?;
        Ok(Some(order.values.iter().map(|&row| cells[row as usize].expr.clone()).collect()))
    }

    fn cells(&mut self, rows: &ByName<Numeric>) -> Result<Vec<Formula>> {
        // The formula that names the table goes on afterwards, and must go on numbering its draws.
        let draws = std::mem::take(&mut self.draws);
        let cells = rows.iter().map(|row| self.number_formula(&row.item, "the value", Need::Finite, Scope::PARAMETERS));
        let cells = cells.collect();
        self.draws = draws;
        cells
    }
}

/// Hands a reader the keys of these rows, with these values.
fn read_rows<O, T>(
    source: &Source,
    rows: &ByName<Numeric>,
    values: impl Iterator<Item = f64>,
    options: fn(Option<Column>, DateOptions) -> O,
    reader: Reader<O, T>,
) -> Result<T> {
    let mut text = String::from("key\tvalue\n");
    for (row, value) in rows.iter().zip(values) {
        text += &format!("\"{}\"\t{value:e}\n", row.key.replace('"', "\"\"").replace(['\n', '\r'], " "));
    }
    let options = options(Some(Column::Number(2)), date_options(None, "year-month-day"));
    reader(&source.name, text.as_bytes(), &options).map_err(|error| {
        let row = error.line.and_then(|line| rows.get(line.checked_sub(2)?));
        // The lines of these bytes are not those of the scenario.
        let message = match error.message.split_once(" on line ") {
            Some((before, after)) => before.to_owned() + after.trim_start_matches(char::is_numeric),
            None => error.message,
        };
        let fault = row.map_or(&source.place, |row| &row.key_place).error(message);
        error.help.into_iter().fold(fault, Error::help)
    })
}

fn plain_file(path: PathBuf) -> Content {
    Content::File { path, column: None, dates: date_options(None, HOW_TO_SET_DATES) }
}
