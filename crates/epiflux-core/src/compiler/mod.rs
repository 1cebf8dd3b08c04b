//! Turns the values written in a scenario into checked formulas, and gathers what it learns on the way.

mod calendar;
mod calls;
mod data;
mod files;
mod formulas;
mod names;
mod offers;
mod operators;
mod readings;
mod table;
mod types;

use epiflux_data::Date;
use rustc_hash::FxHashMap;

pub(crate) use calendar::{date_of_step, steps_in};
pub(crate) use calls::bind_arguments;
use data::Tables;
pub(crate) use data::{DataSpec, StatedMatrix, date_options};
pub(crate) use formulas::{Formula, FormulaId, Need};
pub(crate) use names::Scope;
pub(crate) use offers::{LayerField, PlaceTypes};
pub(crate) use readings::{Reading, Tunable, Use};
pub(crate) use table::{FormulaTable, Labels, Wording, in_days};
pub(crate) use types::Type;

use crate::error::{Error, Place, Result, Warning};
use crate::formula::{self, Expr, Node};
use crate::inputs::{Files, Input};
use crate::parameter::{Parameter, ParameterKind};
use crate::random::Key;
use crate::spec::{Choice, Item, Options, Value, choose};

pub(crate) struct Compiler<'a> {
    parameters: &'a [Parameter],
    pub files: &'a Files,
    /// The parameters as numbers.
    pub values: Vec<f64>,
    /// For each parameter, whether anything reads it.
    pub used: Vec<bool>,
    /// The uses of parameters that are in none of `formulas`.
    pub settled: Vec<Use>,
    declared: Vec<(String, &'static str)>,
    /// The traits that the file declares, known by name before any is compiled.
    pub trait_names: Vec<String>,
    pub states: Vec<String>,
    pub traits: Vec<(String, Type)>,
    /// The states come first, so that a state's word is its index.
    pub words: Vec<String>,
    word_indices: FxHashMap<String, usize>,
    pub tables: Tables,
    pub policies: Vec<String>,
    /// Each layer's name, and whether it has links.
    pub layers: Vec<(String, bool)>,
    pub start_date: Option<Date>,
    pub dt: Option<f64>,
    pub agents: Option<u32>,
    pub has_grid: bool,
    pub layer_fields: Vec<LayerField>,
    pub places: Option<PlaceTypes>,
    pub formulas: Vec<Formula>,
    pub warnings: Vec<Warning>,
    /// The files that have been read.
    pub inputs: Vec<Input>,
    /// The distributions named so far in the formula at hand.
    draws: Vec<&'static str>,
    /// Each word in quotes that something is compared with, checked once all words are known.
    compared: Vec<(Type, usize, Place)>,
}

impl<'a> Compiler<'a> {
    pub fn new(parameters: &'a [Parameter], files: &'a Files, states: &[Item]) -> Result<Self> {
        let names: Vec<String> = states.iter().map(|state| state.text().map(str::to_owned)).collect::<Result<_>>()?;
        let mut compiler = Self {
            parameters,
            files,
            values: Vec::new(),
            used: vec![false; parameters.len()],
            settled: Vec::new(),
            declared: Vec::new(),
            trait_names: Vec::new(),
            words: names.clone(),
            word_indices: names.iter().cloned().zip(0..).collect(),
            tables: Tables::default(),
            policies: Vec::new(),
            layers: Vec::new(),
            start_date: None,
            states: names,
            traits: Vec::new(),
            dt: None,
            agents: None,
            has_grid: false,
            layer_fields: Vec::new(),
            places: None,
            formulas: Vec::new(),
            warnings: Vec::new(),
            inputs: Vec::new(),
            draws: Vec::new(),
            compared: Vec::new(),
        };
        for parameter in parameters {
            compiler.declare(&parameter.name, "parameter", &parameter.declared)?;
            if let ParameterKind::Choice(choices) = &parameter.kind {
                choices.iter().for_each(|choice| _ = compiler.word(choice));
            }
            compiler.values.push(parameter.number(&compiler.words));
        }
        for state in states {
            compiler.declare(state.text()?, "state", &state.place)?;
        }
        Ok(compiler)
    }

    pub fn parameters(&self) -> &'a [Parameter] {
        self.parameters
    }

    pub fn parameter_index(&self, name: &str) -> Option<usize> {
        self.parameters().iter().position(|parameter| parameter.name == name)
    }

    pub fn warn(&mut self, finding: Error) {
        self.warnings.push(finding.into_warning());
    }

    /// Records a file that was read, and passes on what its reader has to say.
    pub fn note_input(&mut self, input: Input, warnings: &[String]) {
        if !self.inputs.contains(&input) {
            warnings.iter().for_each(|warning| self.warn(Error::bad_input(format!("{}: {warning}", input.name))));
            self.inputs.push(input);
        }
    }

    pub fn word(&mut self, word: &str) -> usize {
        *self.word_indices.entry(word.to_owned()).or_insert_with(|| {
            self.words.push(word.to_owned());
            self.words.len() - 1
        })
    }

    pub fn state(&self, name: &str, place: &Place) -> Result<u8> {
        let index = self.states.iter().position(|state| state == name);
        index
            .map(|index| index as u8)
            .ok_or_else(|| place.error(format!("there is no state `{name}`")).suggest(name, &self.states))
    }

    /// One state or a list of them.
    pub fn state_list(&self, item: &Item) -> Result<Vec<u8>> {
        let mut states = Vec::new();
        for name in item.list() {
            let state = self.state(name.text()?, &name.place)?;
            if states.contains(&state) {
                return Err(name.place.error(format!("`{}` is listed twice", name.text()?)).help("remove one"));
            }
            states.push(state);
        }
        Ok(states)
    }

    /// A formula of any type, not yet added to the model.
    pub fn typed(&mut self, item: &Item, what: &'static str, need: Need, scope: Scope) -> Result<(Formula, Type)> {
        self.draws.clear();
        let (expr, kind) = match &item.value {
            Value::Number(number) => (Expr::Constant(*number), Type::Number),
            Value::Truth(truth) => (Expr::Constant(f64::from(*truth)), Type::Truth),
            Value::Text(_) | Value::Date if item.is_date() => {
                return Err(item
                    .expected("a number or a formula")
                    .help("in a formula, write a date as date('2020-03-01')"));
            }
            Value::Text(text) => self.node(&formula::parse(text, &item.place)?, scope)?,
            _ => return Err(item.expected("a number, or a formula in quotes")),
        };
        let text = item.text().unwrap_or(item.place.text()).split_whitespace().collect::<Vec<_>>().join(" ");
        Ok((Formula { expr, text, place: item.place.clone(), what, need, reading: scope.reading }, kind))
    }

    pub fn add(&mut self, formula: Formula) -> FormulaId {
        self.formulas.push(formula);
        FormulaId(self.formulas.len() as u32 - 1)
    }

    /// Compiles a number or a condition into the model.
    pub fn formula(&mut self, item: &Item, what: &'static str, need: Need, scope: Scope) -> Result<FormulaId> {
        let formula = self.number_formula(item, what, need, scope)?;
        Ok(self.add(formula))
    }

    pub fn optional(
        &mut self,
        item: Option<&Item>,
        what: &'static str,
        need: Need,
        scope: Scope,
    ) -> Result<Option<FormulaId>> {
        item.map(|item| self.formula(item, what, need, scope)).transpose()
    }

    /// As [`Compiler::formula`], for an argument of a call.
    pub fn formula_argument(&mut self, node: &Node, what: &'static str, need: Need, scope: Scope) -> Result<FormulaId> {
        self.draws.clear();
        let formula = self.argument(node, what, need, scope)?;
        Ok(self.add(formula))
    }

    fn argument(&mut self, node: &Node, what: &'static str, need: Need, scope: Scope) -> Result<Formula> {
        let expr = self.number(node, scope)?;
        let place = node.place.clone();
        Ok(Formula { expr, text: place.text().to_owned(), place, what, need, reading: scope.reading })
    }

    pub fn stated(&self, id: FormulaId) -> &Formula {
        &self.formulas[id.0 as usize]
    }

    /// The size of a formula's values, for an estimate of memory: the mean of a few draws, with each trait taken as 30.
    pub fn rough_mean(&self, id: FormulaId) -> Result<f64> {
        const DRAWS: u64 = 200;
        let bound = self.stated(id).bind(self.parameters(), &self.values)?;
        let draw = |draw| bound.evaluate(&|_| 30.0, Key::default().child(draw)).max(0.0);
        Ok((0..DRAWS).map(draw).sum::<f64>() / DRAWS as f64)
    }

    pub fn truth(&mut self, item: &Item, what: &'static str) -> Result<bool> {
        Ok(self.constant(item, what, Need::Condition)? != 0.0)
    }

    /// The option that a key names, itself or through a parameter.
    pub fn choice<T: Options>(&mut self, choice: &Choice<T>) -> Result<T> {
        if choice.is_default { choice.name.one_of(T::WHAT, T::ALL) } else { self.option(&choice.name, T::WHAT, T::ALL) }
    }

    /// Calls `read`, and gives for each parameter whether that read it. These uses are left out of `used`.
    pub fn noting_parameters<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<(T, Vec<bool>)> {
        let used_before = std::mem::replace(&mut self.used, vec![false; self.parameters.len()]);
        let value = read(self)?;
        Ok((value, std::mem::replace(&mut self.used, used_before)))
    }

    pub fn option<T: Copy>(&mut self, item: &Item, what: &'static str, options: &[(&str, T)]) -> Result<T> {
        let Some(index) = self.parameter_index(item.text()?) else { return item.one_of(what, options) };
        self.settle_parameter(index, "the choice", &item.place);
        let parameter = &self.parameters()[index];
        choose(&parameter.value.to_string(), &parameter.place, what, options)
    }
}
