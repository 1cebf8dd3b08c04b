//! A scenario file as a tree of values that know their places, with readers that say what they expected.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Place, Result};
use crate::limits;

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
    List(Vec<Item>),
    /// In the file's order.
    Table(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub key: String,
    pub key_place: Place,
    pub item: Item,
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
    Value::Table(entries)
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
    /// Stands for a value that the file leaves out.
    pub fn of_number(number: f64, place: &Place) -> Self {
        Self { value: Value::Text(number.to_string()), place: place.clone() }
    }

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

    /// The entries of a table whose keys the user chooses.
    pub fn entries(&self) -> Result<&[Entry]> {
        match &self.value {
            Value::Table(entries) if entries.len() > limits::ENTRIES => {
                Err(self.place.error(format!("this table has more than {} entries", limits::ENTRIES)))
            }
            Value::Table(entries) => Ok(entries),
            _ => Err(self.expected("a table of name = value")),
        }
    }

    /// A table that may hold only these keys. `what` names it in messages.
    pub fn section<'a>(&'a self, what: &'a str, keys: &[&str]) -> Result<Section<'a>> {
        let entries = self.entries()?;
        match entries.iter().find(|entry| !keys.contains(&entry.key.as_str())) {
            Some(Entry { key, key_place, .. }) => {
                Err(key_place.error(format!("{what} has no key `{key}`")).suggest(key, keys))
            }
            None => Ok(Section { what, entries, place: &self.place }),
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

#[derive(Clone, Copy)]
pub(crate) struct Section<'a> {
    what: &'a str,
    entries: &'a [Entry],
    pub place: &'a Place,
}

impl<'a> Section<'a> {
    pub fn get(&self, key: &str) -> Option<&'a Item> {
        self.entries.iter().find(|entry| entry.key == key).map(|entry| &entry.item)
    }

    /// `example` is the line to add.
    pub fn require(&self, key: &str, example: &str) -> Result<&'a Item> {
        self.get(key)
            .ok_or_else(|| self.place.error(format!("{} needs `{key}`", self.what)).help(format!("add {example}")))
    }

    /// The entries of the table at `key`, or none.
    pub fn entries_of(&self, key: &str) -> Result<&'a [Entry]> {
        self.get(key).map_or(Ok(&[]), Item::entries)
    }

    /// Whichever of these keys is given. Two are an error.
    pub fn one_key(&self, keys: &[&str]) -> Result<Option<(&'a str, &'a Item)>> {
        let mut given = self.entries.iter().filter(|entry| keys.contains(&entry.key.as_str()));
        match (given.next(), given.next()) {
            (Some(first), Some(second)) => Err(second
                .key_place
                .error(format!("{} has both `{}` and `{}`", self.what, first.key, second.key))
                .help(format!("keep one of: {}", keys.join(", ")))),
            (first, _) => Ok(first.map(|entry| (entry.key.as_str(), &entry.item))),
        }
    }

    /// Refuses keys that would have no effect here.
    pub fn forbid(&self, keys: &[&str], reason: &str) -> Result<()> {
        match self.entries.iter().find(|entry| keys.contains(&entry.key.as_str())) {
            Some(entry) => {
                Err(entry.key_place.error(format!("`{}` has no meaning {reason}", entry.key)).help("remove it"))
            }
            None => Ok(()),
        }
    }
}
