//! A scenario file as a tree of values that know their places, with readers that say what they expected.

use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Place, Result};
use crate::formula::is_name;
use crate::limits;

/// A value and where it is written. It clones cheaply.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub value: Value,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(f64),
    Truth(bool),
    Text(String),
    Date,
    List(Arc<[Item]>),
    /// In the file's order.
    Table(Arc<[Entry]>),
}

/// One `key = value` of a table.
#[derive(Clone, Debug)]
pub(crate) struct Entry<T = Item> {
    pub key: String,
    pub key_place: Place,
    pub item: T,
}

pub(crate) fn parse_document(file: &Place) -> Result<Item> {
    let table = DeTable::parse(file.whole_text()).map_err(|error| {
        let place = file.with_span(error.span().unwrap_or(0..0));
        let (before, after) = file.whole_text().split_at_checked(place.start()).unwrap_or_default();
        let line = before.rsplit('\n').take(1).chain(after.lines().take(1));
        let help = if line.flat_map(str::chars).any(|letter| letter.is_whitespace() && !letter.is_ascii()) {
            "this line has a no-break space, as text copied from a web page may; type its spaces again"
        } else if error.message().contains("escape") {
            "write a path with / between its folders, or in 'single quotes'"
        } else if error.message().contains("duplicate") {
            "give each key once; each transition starts with [[transitions]], in double brackets"
        } else {
            "write key = value, with text and formulas in straight quotes, and numbers as 0.5"
        };
        place.error(format!("this is not valid TOML: {}", error.message().trim())).help(help)
    })?;
    Ok(Item { value: convert_table(table.get_ref(), file), place: file.clone() })
}

fn convert_table(table: &DeTable<'_>, file: &Place) -> Value {
    let entry = |(key, value): (&Spanned<toml::de::DeString<'_>>, _)| Entry {
        key: key.get_ref().to_string(),
        key_place: file.with_span(key.span()),
        item: convert(value, file),
    };
    let mut entries: Vec<Entry> = table.iter().map(entry).collect();
    entries.sort_by_key(|entry| entry.key_place.start());
    Value::Table(entries.into())
}

fn convert(spanned: &Spanned<DeValue<'_>>, file: &Place) -> Item {
    let value = match spanned.get_ref() {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Integer(whole) => {
            Value::Number(i128::from_str_radix(whole.as_str(), whole.radix()).map_or(f64::NAN, |whole| whole as f64))
        }
        DeValue::Float(real) => Value::Number(real.as_str().parse().unwrap_or(f64::NAN)),
        DeValue::Boolean(truth) => Value::Truth(*truth),
        DeValue::Datetime(_) => Value::Date,
        DeValue::Array(items) => Value::List(items.iter().map(|item| convert(item, file)).collect()),
        DeValue::Table(table) => convert_table(table, file),
    };
    Item { value, place: file.with_span(spanned.span()) }
}

impl Item {
    pub fn expected(&self, wanted: &str) -> Error {
        let found = match &self.value {
            Value::List(_) => "a list".to_owned(),
            Value::Table(_) => "a table".to_owned(),
            _ => format!("`{}`", self.place.text()),
        };
        self.place.error(format!("expected {wanted}, but found {found}"))
    }

    pub fn text(&self) -> Result<&str> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.expected("text in quotes")),
        }
    }

    pub fn number(&self) -> Result<f64> {
        match self.value {
            Value::Number(number) if number.is_finite() => Ok(number),
            _ => Err(self.expected("a finite number")),
        }
    }

    /// The items of a list. A single value counts as a list of one.
    pub fn list(&self) -> &[Item] {
        match &self.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn is_table(&self) -> bool {
        matches!(self.value, Value::Table(_))
    }

    /// The entries of a table whose keys the user chooses.
    pub fn entries(&self) -> Result<&Arc<[Entry]>> {
        match &self.value {
            Value::Table(entries) if entries.len() > limits::ENTRIES => {
                Err(self.place.error(format!("this table has more than {} entries", limits::ENTRIES)))
            }
            Value::Table(entries) => Ok(entries),
            _ => Err(self.expected("a table of name = value")),
        }
    }

    /// The value of the option that this text names.
    pub fn one_of<T: Copy>(&self, what: &str, options: &[(&str, T)]) -> Result<T> {
        choose(self.text()?, &self.place, what, options)
    }
}

pub(crate) fn choose<T: Copy>(word: &str, place: &Place, what: &str, options: &[(&str, T)]) -> Result<T> {
    options.iter().find(|(name, _)| *name == word).map(|(_, value)| *value).ok_or_else(|| {
        place.error(format!("there is no {what} `{word}`")).suggest(word, options.iter().map(|(name, _)| name))
    })
}

impl Entry {
    /// Layers and policies are tables under names that also appear in output files.
    pub fn check_label(&self, what: &str, table: &str) -> Result<()> {
        if !self.item.is_table() {
            let error = self.key_place.error(format!("`{}` stands where the name of a {what} should", self.key));
            return Err(error.help(format!("start each {what} with a line such as [{table}.my_{what}]")));
        }
        if self.key.starts_with('-') || !is_name(&self.key.replace('-', "_")) {
            let error = self.key_place.error(format!("`{}` cannot be the name of a {what}", self.key));
            return Err(error.help("use letters, digits, - and _, and start with a letter"));
        }
        Ok(())
    }
}
