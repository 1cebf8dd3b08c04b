//! An answer: any number of messages, sent as they are ready.
//!
//! A message is the length of its JSON and the length of its arrays, each as four bytes, then the JSON, then the arrays.
//! The JSON lists them under `arrays`, as `[name, type, bytes]`. All numbers are little-endian. A refusal is a message
//! too, with the key `error`, since it can come after others.

use std::time::Duration;

use epiflux::{Control, Error, Result};
use serde_json::{Value, json};

/// JSON, with arrays of numbers beside it.
pub struct Message {
    json: Value,
    listed: Vec<Value>,
    arrays: Vec<u8>,
}

impl Message {
    pub fn new(json: Value) -> Self {
        Self { json, listed: Vec::new(), arrays: Vec::new() }
    }

    pub fn bytes(self, name: &str, values: impl IntoIterator<Item = u8>) -> Self {
        self.array(name, "u8", values)
    }

    pub fn wholes(self, name: &str, values: impl IntoIterator<Item = u32>) -> Self {
        self.array(name, "u32", values.into_iter().flat_map(u32::to_le_bytes))
    }

    pub fn reals(self, name: &str, values: impl IntoIterator<Item = f32>) -> Self {
        self.array(name, "f32", values.into_iter().flat_map(f32::to_le_bytes))
    }

    fn array(mut self, name: &str, kind: &str, bytes: impl IntoIterator<Item = u8>) -> Self {
        let before = self.arrays.len();
        self.arrays.extend(bytes);
        self.listed.push(json!([name, kind, self.arrays.len() - before]));
        self
    }

    fn encoded(mut self) -> Vec<u8> {
        self.json["arrays"] = self.listed.into();
        let json = self.json.to_string();
        let json_length = (json.len() as u32).to_le_bytes();
        let arrays_length = (self.arrays.len() as u32).to_le_bytes();
        [&json_length, &arrays_length, json.as_bytes(), &self.arrays].concat()
    }
}

impl From<Value> for Message {
    fn from(json: Value) -> Self {
        Self::new(json)
    }
}

/// The way back to the page, which a transport gives with each question.
pub trait Reply: Sync {
    /// The transport cancels it once the page no longer listens.
    fn control(&self) -> &Control;

    /// Passes one encoded message on, or gives false if the page no longer listens.
    fn deliver(&self, message: Vec<u8>) -> bool;

    /// The time since the question came.
    fn elapsed(&self) -> Duration;
}

impl dyn Reply + '_ {
    pub(super) fn check_wanted(&self) -> Result<()> {
        if self.control().is_cancelled() { Err(unwanted()) } else { Ok(()) }
    }

    pub(super) fn send(&self, message: impl Into<Message>) -> Result<()> {
        if self.deliver(message.into().encoded()) { Ok(()) } else { Err(unwanted()) }
    }

    pub(super) fn refuse(&self, error: &Error) {
        let error = json!({ "message": error.message(), "line": error.line(), "text": error.to_string() });
        _ = self.send(json!({ "error": error }));
    }
}

fn unwanted() -> Error {
    Error::failure("the page no longer listens")
}

/// Limits how often an answer that is still growing is sent.
pub struct Throttle<'a> {
    reply: &'a dyn Reply,
    next: Duration,
}

impl<'a> Throttle<'a> {
    const FIRST: Duration = Duration::from_millis(50);
    const LATER: Duration = Duration::from_millis(200);

    pub fn new(reply: &'a dyn Reply) -> Self {
        Self { reply, next: reply.elapsed() + Self::FIRST }
    }

    /// Sends if it is time, or if this is the last. Sending takes at most a tenth of the time.
    pub fn send(&mut self, is_last: bool, send: impl FnOnce() -> Result<()>) -> Result<()> {
        let before = self.reply.elapsed();
        if is_last || before >= self.next {
            send()?;
            let after = self.reply.elapsed();
            self.next = after + Self::LATER.max(after.saturating_sub(before) * 10);
        }
        Ok(())
    }
}
