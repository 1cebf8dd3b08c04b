//! Parses a formula into a tree in which each part knows its place.

use std::ops::Range;

use super::tokens::{Token, tokens};
use crate::error::{Error, Place, Result};
use crate::limits;

#[derive(Debug)]
pub(crate) struct Node {
    pub syntax: Syntax,
    pub place: Place,
    depth: usize,
}

#[derive(Debug)]
pub(crate) enum Syntax {
    Number(f64),
    Word(String),
    Name(String),
    /// `-` or `not`.
    Prefix(&'static str, Box<Node>),
    Infix(&'static str, Box<[Node; 2]>),
    Call(String, Vec<Argument>),
}

#[derive(Debug)]
pub(crate) struct Argument {
    pub label: Label,
    pub value: Node,
}

#[derive(Debug)]
pub(crate) enum Label {
    None,
    /// `name = value`
    Name(String),
    /// `outcome: weight`
    Outcome(Node),
}

const NOT: u8 = 3;
const COMPARISON: u8 = 4;
const NEGATION: u8 = 7;
const POWER: u8 = 8;

/// The operator and how tightly it binds.
fn infix(token: Token<'_>) -> Option<(&'static str, u8)> {
    match token {
        Token::Name("or") => Some(("or", 1)),
        Token::Name("and") => Some(("and", 2)),
        Token::Sign(sign @ ("<" | "<=" | ">" | ">=" | "==" | "!=")) => Some((sign, COMPARISON)),
        Token::Sign(sign @ ("+" | "-")) => Some((sign, 5)),
        Token::Sign(sign @ ("*" | "/" | "%")) => Some((sign, 6)),
        Token::Sign("^") => Some(("^", POWER)),
        _ => None,
    }
}

/// Parses `text`, which is written at `place`.
pub(crate) fn parse(text: &str, place: &Place) -> Result<Node> {
    let whole = place.inside(text, 0..text.len());
    let mut parser = Parser { text, tokens: tokens(text, place)?, whole, next: 0, nesting: 0 };
    let node = parser.expression(0)?;
    match parser.peek() {
        Token::End => Ok(node),
        Token::Sign("=") => Err(parser.unexpected("an operator").help("to compare, write `==`")),
        Token::Sign(",") => Err(parser.unexpected("an operator").help("write numbers as 0.5 and 10000, with no comma")),
        _ => Err(parser.unexpected("an operator")),
    }
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<(Token<'a>, Range<usize>)>,
    whole: Place,
    next: usize,
    nesting: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.next].0
    }

    fn take(&mut self, sign: &'static str) -> bool {
        let found = self.peek() == Token::Sign(sign);
        self.next += usize::from(found);
        found
    }

    fn place(&self, span: Range<usize>) -> Place {
        if self.whole.text().len() != self.text.len() {
            return self.whole.clone();
        }
        self.whole.with_span(self.whole.start() + span.start..self.whole.start() + span.end)
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let span = self.tokens[self.next].1.clone();
        let found = match self.peek() {
            Token::End => "the formula ends".to_owned(),
            _ => format!("found `{}`", &self.text[span.clone()]),
        };
        self.place(span).error(format!("expected {wanted}, but {found}"))
    }

    fn too_deep(&self) -> Error {
        self.whole.error(format!("this formula is more than {} operations deep", limits::FORMULA_DEPTH))
    }

    /// The node made of the tokens from `first` up to here.
    fn node(&self, first: usize, syntax: Syntax) -> Result<Node> {
        let deepest = |argument: &Argument| match &argument.label {
            Label::Outcome(outcome) => outcome.depth.max(argument.value.depth),
            _ => argument.value.depth,
        };
        let depth = 1 + match &syntax {
            Syntax::Prefix(_, inner) => inner.depth,
            Syntax::Infix(_, sides) => sides[0].depth.max(sides[1].depth),
            Syntax::Call(_, arguments) => arguments.iter().map(deepest).max().unwrap_or(0),
            _ => 0,
        };
        // `min` and `max` of many values compile to a chain.
        let chained =
            matches!(&syntax, Syntax::Call(name, all) if name != "table" && depth + all.len() > limits::FORMULA_DEPTH);
        if depth > limits::FORMULA_DEPTH || chained {
            return Err(self.too_deep());
        }
        let place = self.place(self.tokens[first].1.start..self.tokens[self.next - 1].1.end);
        Ok(Node { syntax, place, depth })
    }

    fn expression(&mut self, weakest: u8) -> Result<Node> {
        self.nesting += 1;
        if self.nesting > limits::FORMULA_DEPTH {
            return Err(self.too_deep());
        }
        let first = self.next;
        let mut left = self.operand()?;
        let mut compared = false;
        while let Some((sign, strength)) = infix(self.peek()).filter(|&(_, strength)| strength >= weakest) {
            if compared && strength == COMPARISON {
                return Err(self.unexpected("`and` or `or`").help("write `a < b and b < c`, not `a < b < c`"));
            }
            compared = strength == COMPARISON;
            self.next += 1;
            let right = self.expression(if strength == POWER { NEGATION } else { strength + 1 })?;
            left = self.node(first, Syntax::Infix(sign, Box::new([left, right])))?;
        }
        self.nesting -= 1;
        Ok(left)
    }

    fn operand(&mut self) -> Result<Node> {
        let first = self.next;
        let token = self.peek();
        if matches!(token, Token::End | Token::Name("and" | "or"))
            || matches!(token, Token::Sign(sign) if sign != "-" && sign != "(")
        {
            let error = self.unexpected("a number or a name");
            let is_percentage = first > 0 && self.tokens[first - 1].0 == Token::Sign("%");
            return Err(if is_percentage { error.help("`%` gives a remainder; write 5% as 0.05") } else { error });
        }
        self.next += 1;
        let syntax = match token {
            Token::Number(number) => Syntax::Number(number),
            Token::Word(word) => Syntax::Word(word.to_owned()),
            Token::Sign("-") => Syntax::Prefix("-", Box::new(self.expression(NEGATION)?)),
            Token::Name("not") => Syntax::Prefix("not", Box::new(self.expression(NOT)?)),
            Token::Name(name) if self.take("(") => Syntax::Call(name.to_owned(), self.arguments()?),
            Token::Name(name) => Syntax::Name(name.to_owned()),
            Token::Sign(_) | Token::End => {
                let inner = self.expression(0)?;
                return if self.take(")") { Ok(inner) } else { Err(self.unexpected("`)`")) };
            }
        };
        self.node(first, syntax)
    }

    fn arguments(&mut self) -> Result<Vec<Argument>> {
        let mut arguments = Vec::new();
        while !self.take(")") {
            let first = self.expression(0)?;
            let (label, value) = match &first.syntax {
                Syntax::Name(name) if self.take("=") => (Label::Name(name.clone()), self.expression(0)?),
                _ if self.take(":") => (Label::Outcome(first), self.expression(0)?),
                _ => (Label::None, first),
            };
            arguments.push(Argument { label, value });
            if !self.take(",") && self.peek() != Token::Sign(")") {
                return Err(self.unexpected("`,` or `)`"));
            }
        }
        Ok(arguments)
    }
}
