//! Reads a table from a file that the scenario names.

use std::path::Path;
use std::sync::Arc;

use epiflux_data::{DataError, Lookup, Matrix, People, Shares, TimedContacts, WordShares};

use super::Compiler;
use crate::error::{Place, Result};
use crate::inputs::Input;
use crate::limits;

/// What a reader makes of a table.
pub(crate) trait Read: Send + Sync + 'static {
    fn warnings(&self) -> &[String];
}

macro_rules! with_warnings {
    ($($table:ty),*) => {$(
        impl Read for $table {
            fn warnings(&self) -> &[String] {
                &self.warnings
            }
        }
    )*};
}
with_warnings!(Lookup, Matrix, People, Shares, TimedContacts, WordShares);

pub(crate) type Reader<O, T> = fn(&str, &[u8], &O) -> Result<T, DataError>;

impl Compiler<'_> {
    /// The table and the file's name. `place` is where the scenario names it.
    pub fn read_file<O, T>(
        &mut self,
        path: &Path,
        place: &Place,
        options: O,
        reader: Reader<O, T>,
    ) -> Result<(Arc<T>, String)>
    where
        O: Clone + PartialEq + Send + Sync + 'static,
        T: Read,
    {
        let name = path.display().to_string();
        let read = || {
            let bytes = self.files.resolver.read(path)?;
            Ok((Arc::new(reader(&name, &bytes, &options)?), Input::new(&name, &bytes)))
        };
        let kept: Result<_> = self.files.memo.get((path.to_owned(), options.clone()), limits::KEPT_TABLES, read);
        let (table, input) = kept.map_err(|error| error.at(place))?;
        self.note_input(input, table.warnings());
        Ok((table, name))
    }
}
