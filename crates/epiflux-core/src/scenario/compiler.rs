//! Turns the values written in a scenario into checked formulas, and gathers what it learns on the way.

use epiflux_data::Date;
use rustc_hash::FxHashMap;

use super::document::{Item, Value};
use super::tables::Tables;
use super::{Formula, FormulaId, Input, Need, Parameter, ParameterValue, Scenario, Scope, TownNames};
use crate::error::{Error, Place, Result, Warning};
use crate::formula::{self, Binary, Expr, Node, Syntax, Unary};
use crate::random::Key;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Type {
    Number,
    /// 1 or 0, and usable as a number.
    Truth,
    /// Stored as an index into the model's words. A trait's words grow with each `set`.
    Word {
        words: Vec<usize>,
        of_trait: Option<usize>,
    },
}

impl Type {
    pub fn words(words: Vec<usize>) -> Self {
        Self::Word { words, of_trait: None }
    }

    pub(super) fn of_trait(&self, index: usize) -> Self {
        match self {
            Self::Word { words, .. } => Self::Word { words: words.clone(), of_trait: Some(index) },
            other => other.clone(),
        }
    }

    /// The type of a value that is either. `place` is that of `other`.
    pub fn join(&self, other: &Self, place: &Place) -> Result<Self> {
        match (self, other) {
            (Self::Word { words: ours, of_trait }, Self::Word { words: theirs, .. }) => {
                let new = theirs.iter().filter(|word| !ours.contains(word));
                Ok(Self::Word { words: ours.iter().chain(new).copied().collect(), of_trait: *of_trait })
            }
            (Self::Word { .. }, _) => {
                Err(place.error(format!("expected a word, but `{}` is a number", place.text())).help(
                    "write a word or a state in single quotes, as in state == 'I'; a state's bare name is its count",
                ))
            }
            (_, Self::Word { .. }) => Err(place
                .error(format!("expected a number, but {} is a word", place.text()))
                .help("words can only be compared, with == and !=")),
            (Self::Truth, Self::Truth) => Ok(Self::Truth),
            _ => Ok(Self::Number),
        }
    }
}

pub(crate) struct Compiler<'a> {
    pub scenario: &'a Scenario,
    /// The parameters as numbers.
    pub values: Vec<f64>,
    /// For each parameter, whether anything reads it.
    pub used: Vec<bool>,
    pub(super) declared: Vec<(String, &'static str)>,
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
    pub town: Option<TownNames>,
    pub formulas: Vec<Formula>,
    pub warnings: Vec<Warning>,
    pub inputs: Vec<Input>,
    /// The distributions named so far in the formula at hand.
    pub(super) draws: Vec<&'static str>,
    /// Each word in quotes that something is compared with, checked once all words are known.
    compared: Vec<(Type, usize, Place)>,
}

impl<'a> Compiler<'a> {
    pub fn new(scenario: &'a Scenario, states: &[Item]) -> Result<Self> {
        let names: Vec<String> = states.iter().map(|state| state.text().map(str::to_owned)).collect::<Result<_>>()?;
        let mut compiler = Self {
            scenario,
            values: Vec::new(),
            used: vec![false; scenario.parameters().len()],
            declared: Vec::new(),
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
            town: None,
            formulas: Vec::new(),
            warnings: Vec::new(),
            inputs: vec![scenario.input.clone()],
            draws: Vec::new(),
            compared: Vec::new(),
        };
        for parameter in scenario.parameters() {
            compiler.declare(&parameter.name, "parameter", &parameter.declared)?;
            if let super::ParameterKind::Choice(choices) = &parameter.kind {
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
        self.scenario.parameters()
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
        Ok((Formula { expr, text, place: item.place.clone(), what, need, live: scope.live }, kind))
    }

    pub fn add(&mut self, formula: Formula) -> FormulaId {
        self.formulas.push(formula);
        FormulaId(self.formulas.len() as u32 - 1)
    }

    /// Compiles a number or a condition into the model.
    pub fn formula(&mut self, item: &Item, what: &'static str, need: Need, scope: Scope) -> Result<FormulaId> {
        let (formula, kind) = self.typed(item, what, need, scope)?;
        Type::Number.join(&kind, &item.place)?;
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

    /// A value that depends on the parameters alone.
    pub fn constant(&mut self, item: &Item, what: &'static str, need: Need) -> Result<f64> {
        let (formula, kind) = self.typed(item, what, need, Scope::SETUP)?;
        Type::Number.join(&kind, &item.place)?;
        self.value_of(&formula)
    }

    /// As [`Compiler::constant`], for an argument of a call.
    pub fn constant_argument(&mut self, node: &Node, what: &'static str, need: Need) -> Result<f64> {
        let expr = self.number(node, Scope::SETUP)?;
        self.value_of(&Formula { expr, text: String::new(), place: node.place.clone(), what, need, live: false })
    }

    /// As [`Compiler::formula`], for an argument of a call.
    pub fn formula_argument(&mut self, node: &Node, what: &'static str, need: Need, scope: Scope) -> Result<FormulaId> {
        self.draws.clear();
        let (expr, place) = (self.number(node, scope)?, node.place.clone());
        Ok(self.add(Formula { expr, text: place.text().to_owned(), place, what, need, live: scope.live }))
    }

    pub fn text_of(&self, id: FormulaId) -> &str {
        &self.formulas[id.0 as usize].text
    }

    /// The size of a formula's values, for an estimate of memory: the mean of a few draws, with each trait taken as 30.
    pub fn rough_mean(&self, id: FormulaId) -> Result<f64> {
        const DRAWS: u64 = 200;
        let bound = self.formulas[id.0 as usize].bind(self.parameters(), &self.values)?;
        let draw = |draw| bound.evaluate(&|_| 30.0, Key::default().child(draw)).max(0.0);
        Ok((0..DRAWS).map(draw).sum::<f64>() / DRAWS as f64)
    }

    fn value_of(&self, formula: &Formula) -> Result<f64> {
        let bound = formula.bind(self.parameters(), &self.values)?;
        bound
            .constant()
            .ok_or_else(|| formula.place.error(format!("{} must follow from the parameters alone", formula.what)))
    }

    pub fn truth(&mut self, item: &Item, what: &'static str) -> Result<bool> {
        Ok(self.constant(item, what, Need::Condition)? != 0.0)
    }

    /// The option that a key names, itself or through a parameter.
    pub fn option<T: Copy>(&mut self, item: &Item, what: &str, options: &[(&str, T)]) -> Result<T> {
        let Some(index) = self.parameter_index(item.text()?) else { return item.one_of(what, options) };
        self.used[index] = true;
        let parameter = &self.parameters()[index];
        super::choose(&parameter.value.to_string(), &parameter.place, what, options)
    }

    pub fn number(&mut self, node: &Node, scope: Scope) -> Result<Expr> {
        let (expr, kind) = self.node(node, scope)?;
        Type::Number.join(&kind, &node.place).map(|_| expr)
    }

    /// A value that is 1 or 0.
    fn condition(&mut self, node: &Node, scope: Scope) -> Result<Expr> {
        let (expr, kind) = self.node(node, scope)?;
        Ok(match Type::Truth.join(&kind, &node.place)? {
            Type::Truth => expr,
            _ => Expr::binary(Binary::Unequal, expr, Expr::Constant(0.0)),
        })
    }

    pub(super) fn node(&mut self, node: &Node, scope: Scope) -> Result<(Expr, Type)> {
        Ok(match &node.syntax {
            Syntax::Number(number) => (Expr::Constant(*number), Type::Number),
            Syntax::Word(word) => {
                let word = self.word(word);
                (Expr::Constant(word as f64), Type::words(vec![word]))
            }
            Syntax::Name(name) => self.name(name, &node.place, scope)?,
            Syntax::Prefix("-", inner) => {
                (Expr::Unary(Unary::Negate, Box::new(self.number(inner, scope)?)), Type::Number)
            }
            Syntax::Prefix(_, inner) => {
                (Expr::binary(Binary::Equal, self.number(inner, scope)?, Expr::Constant(0.0)), Type::Truth)
            }
            Syntax::Infix(sign @ ("and" | "or"), sides) => {
                let (left, right) = (self.number(&sides[0], scope)?, self.condition(&sides[1], scope)?);
                let parts = if *sign == "and" {
                    [left, right, Expr::Constant(0.0)]
                } else {
                    [left, Expr::Constant(1.0), right]
                };
                (Expr::If(Box::new(parts)), Type::Truth)
            }
            Syntax::Infix(sign @ ("==" | "!="), sides) => {
                let operator = if *sign == "==" { Binary::Equal } else { Binary::Unequal };
                (self.equality(operator, sides, scope)?, Type::Truth)
            }
            Syntax::Infix(sign, sides) => {
                let (left, right) = (self.number(&sides[0], scope)?, self.number(&sides[1], scope)?);
                match *sign {
                    "<" => (Expr::binary(Binary::Less, left, right), Type::Truth),
                    "<=" => (Expr::binary(Binary::AtMost, left, right), Type::Truth),
                    ">" => (Expr::binary(Binary::Less, right, left), Type::Truth),
                    ">=" => (Expr::binary(Binary::AtMost, right, left), Type::Truth),
                    "+" => (Expr::binary(Binary::Add, left, right), Type::Number),
                    "-" => (Expr::binary(Binary::Subtract, left, right), Type::Number),
                    "*" => (Expr::binary(Binary::Multiply, left, right), Type::Number),
                    "/" => (Expr::binary(Binary::Divide, left, right), Type::Number),
                    "%" => (Expr::binary(Binary::Remainder, left, right), Type::Number),
                    _ => (Expr::binary(Binary::Power, left, right), Type::Number),
                }
            }
            Syntax::Call(name, arguments) => self.call(name, arguments, &node.place, scope)?,
        })
    }

    fn equality(&mut self, operator: Binary, sides: &[Node; 2], scope: Scope) -> Result<Expr> {
        let ((left, left_type), (right, right_type)) = (self.node(&sides[0], scope)?, self.node(&sides[1], scope)?);
        left_type.join(&right_type, &sides[1].place)?;
        for (side, other_type) in sides.iter().zip([right_type, left_type]) {
            if let Syntax::Word(word) = &side.syntax {
                let word = self.word(word);
                self.compared.push((other_type, word, side.place.clone()));
            }
        }
        Ok(Expr::binary(operator, left, right))
    }

    /// A misspelt word would make a comparison false for ever, in silence.
    pub fn check_compared_words(&self) -> Result<()> {
        for (kind, word, place) in &self.compared {
            let Type::Word { words, of_trait } = kind else { continue };
            let later = match of_trait.map(|index| &self.traits[index].1) {
                Some(Type::Word { words, .. }) => words,
                _ => words,
            };
            if !words.contains(word) && !later.contains(word) {
                let error = place.error(format!("this value is never '{}'", self.words[*word]));
                return Err(error.suggest(&self.words[*word], later.iter().map(|&known| &self.words[known])));
            }
        }
        Ok(())
    }
}

impl Parameter {
    /// The value as formulas see it. A network has none.
    pub(crate) fn number(&self, words: &[String]) -> f64 {
        match &self.value {
            ParameterValue::Number(number) => *number,
            ParameterValue::Boolean(truth) => f64::from(*truth),
            ParameterValue::Text(text) => {
                words.iter().position(|word| word == text).map_or(f64::NAN, |word| word as f64)
            }
        }
    }
}
