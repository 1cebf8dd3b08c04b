//! Compiles a formula's tree: its constants, operators and comparisons.

use super::{Compiler, Scope, Type};
use crate::error::Result;
use crate::formula::{Binary, Expr, Node, Syntax, Unary};

impl Compiler<'_> {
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
                let left = self.number(&sides[0], scope)?;
                let right = self.condition(&sides[1], scope)?;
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
                let left = self.number(&sides[0], scope)?;
                let right = self.number(&sides[1], scope)?;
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
        let (left, left_type) = self.node(&sides[0], scope)?;
        let (right, right_type) = self.node(&sides[1], scope)?;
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
