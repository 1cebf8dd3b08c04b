//! Plain data that says what a scenario may hold. The JSON schema is generated from it.

/// What can be written for a value.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// Anything: it is checked elsewhere.
    Any,
    /// A single value of any of these types.
    Plain(&'static [Primitive]),
    /// This number and no other.
    Exactly(f64),
    /// One of these words.
    Words(Vec<&'static str>),
    /// A list of these.
    List(Box<Shape>),
    /// A table whose keys the user chooses.
    ByName {
        /// The shape of each value.
        entry: Box<Shape>,
        /// A key that it cannot have, because that would make it another shape.
        except: Option<&'static str>,
    },
    /// A table that may hold only these keys.
    Table(TableShape),
    /// Any of these.
    AnyOf(Vec<Shape>),
}

impl Shape {
    pub(crate) const TEXT: Self = Self::Plain(&[Primitive::Text]);
}

/// The types of a single value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    /// `true` or `false`.
    Truth,
    /// Whole or real.
    Number,
    /// In quotes.
    Text,
}

/// The keys of a table.
#[derive(Clone, Debug, PartialEq)]
pub struct TableShape {
    /// What the table is.
    pub about: &'static str,
    /// In the order in which an error lists them.
    pub keys: Vec<KeyShape>,
}

/// One key of a table.
#[derive(Clone, Debug, PartialEq)]
pub struct KeyShape {
    /// As a file writes it.
    pub name: &'static str,
    /// What it means.
    pub about: String,
    /// What its value can be.
    pub shape: Shape,
    /// What happens if it is left out.
    pub presence: Presence,
}

/// What happens if a key is left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Presence {
    /// An error, which shows this line to add.
    Required(&'static str),
    /// It has no value.
    Optional,
    /// It has this value.
    Default(Literal),
}

/// As `keys!` spells them.
impl Presence {
    pub(crate) fn required(example: &'static str) -> Self {
        Self::Required(example)
    }

    pub(crate) fn optional() -> Self {
        Self::Optional
    }

    pub(crate) fn defaults_to(default: impl Into<Literal>) -> Self {
        Self::Default(default.into())
    }
}

/// The value of a default.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Literal {
    /// Whole or real.
    Number(f64),
    /// `true` or `false`.
    Truth(bool),
    /// One of a key's options.
    Word(&'static str),
}

impl From<f64> for Literal {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<bool> for Literal {
    fn from(truth: bool) -> Self {
        Self::Truth(truth)
    }
}

impl From<&'static str> for Literal {
    fn from(word: &'static str) -> Self {
        Self::Word(word)
    }
}

impl TableShape {
    /// The table with the keys of both. A key that both have stands once, with both meanings.
    pub(crate) fn and(mut self, other: Self) -> Self {
        for key in other.keys {
            match self.keys.iter_mut().find(|known| known.name == key.name) {
                Some(known) => known.merge(key),
                None => self.keys.push(key),
            }
        }
        self
    }

    /// For a part that a table may lack altogether, such as the keys of one kind of layer: none is required.
    pub(crate) fn all_optional(mut self) -> Self {
        for key in self.keys.iter_mut().filter(|key| matches!(key.presence, Presence::Required(_))) {
            key.presence = Presence::Optional;
        }
        self
    }
}

impl KeyShape {
    fn merge(&mut self, other: Self) {
        if !self.about.contains(&other.about) {
            self.about = format!("{} {}", self.about, other.about);
        }
        if self.shape != other.shape {
            self.shape = Shape::AnyOf(vec![self.shape.clone(), other.shape]);
        }
        if self.presence != other.presence {
            self.presence = Presence::Optional;
        }
    }
}
