//! Splits a formula into numbers, names, words and signs.

use std::ops::Range;

use crate::error::{Place, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Word(&'a str),
    Sign(&'static str),
    End,
}

const SIGNS: [&str; 17] = ["<=", ">=", "==", "!=", "<", ">", "+", "-", "*", "/", "%", "^", "(", ")", ",", "=", ":"];

/// What people bring from other languages, and what it is called here.
const FOREIGN: [(&str, &str); 7] =
    [("**", "^"), ("&", "and"), ("|", "or"), ("×", "*"), ("−", "-"), ("≥", ">="), ("≤", "<=")];

fn starts_name(letter: char) -> bool {
    letter.is_alphabetic() || letter == '_'
}

fn continues_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Whether a formula can refer to something of this name.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

pub(super) fn tokens<'a>(text: &'a str, place: &Place) -> Result<Vec<(Token<'a>, Range<usize>)>> {
    let mut found = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let error = |length: usize, message: String| place.inside(text, start..start + length).error(message);
        let (token, length) = if first.is_ascii_digit() || first == '.' {
            let written = &rest[..number_length(rest)];
            let number = written.replace('_', "").parse::<f64>().ok().filter(|number| number.is_finite());
            let wrong = || {
                error(written.len(), format!("`{written}` is not a number"))
                    .help("write a number such as 0.25 or 1e-3, and a product as 2 * x")
            };
            (Token::Number(number.ok_or_else(wrong)?), written.len())
        } else if starts_name(first) {
            let length = rest.find(|letter| !continues_name(letter) && letter != '.').unwrap_or(rest.len());
            (Token::Name(&rest[..length]), length)
        } else if first == '\'' || first == '"' {
            let length = rest[1..].find(first).ok_or_else(|| error(1, "this quote is never closed".into()))?;
            (Token::Word(&rest[1..=length]), length + 2)
        } else if let Some((foreign, ours)) = FOREIGN.iter().find(|(foreign, _)| rest.starts_with(foreign)) {
            return Err(error(foreign.len(), format!("formulas have no `{foreign}`")).help(format!("write `{ours}`")));
        } else if let Some(sign) = SIGNS.iter().find(|sign| rest.starts_with(**sign)) {
            (Token::Sign(sign), sign.len())
        } else {
            let error = error(first.len_utf8(), format!("formulas have no `{first}`"));
            return Err(if first == '!' { error.help("write `not`") } else { error });
        };
        found.push((token, start..start + length));
        rest = rest[length..].trim_start();
    }
    found.push((Token::End, text.len()..text.len()));
    Ok(found)
}

fn number_length(text: &str) -> usize {
    let mut previous = ' ';
    let ends = |letter: char| {
        let signs_exponent = matches!((previous, letter), ('e' | 'E', '+' | '-'));
        previous = letter;
        !(continues_name(letter) || letter == '.' || signs_exponent)
    };
    text.find(ends).unwrap_or(text.len())
}
