//! Claims outputs by their flags, and gives each table its JSON file and a name for what Ctrl-C keeps of it.

use std::path::{Path, PathBuf};

use epiflux::Result;
use epiflux_app::Provenance;
use epiflux_app::files::{Claims, Output, has_extension, is_standard_output, json_beside, with_ending};
use epiflux_app::text::printable;

/// A table of results. Unless it is a stream, a JSON file beside it says where it came from.
pub struct Table {
    pub rows: Output,
    json: Option<Output>,
}

impl Table {
    pub fn json_name(&self) -> Option<&Path> {
        self.json.as_ref().map(Output::name)
    }

    /// Fills the JSON file, and gives the outputs to commit.
    pub fn with_provenance(mut self, provenance: &Provenance) -> Result<impl Iterator<Item = Output> + use<>> {
        if let Some(output) = &mut self.json {
            output.put(provenance.json().as_bytes())?;
        }
        Ok([self.rows].into_iter().chain(self.json))
    }

    /// Makes sure that nothing else has a use for the names of [`Table::into_partial`].
    pub fn claim_partial(&self, claims: &mut Claims, flag: &str) -> Result<()> {
        let mut names = self.partial_name().into_iter().flat_map(|partial| [json_beside(&partial), partial]);
        names.try_for_each(|path| claims.add(&path, format!("what Ctrl-C keeps of {flag}")))
    }

    /// The same rows under a name that leaves earlier, complete results alone.
    pub fn into_partial(mut self) -> Result<Self> {
        if let Some(partial) = self.partial_name() {
            self.json = Some(Output::create(&json_beside(&partial))?);
            self.rows.redirect(partial);
        }
        Ok(self)
    }

    fn partial_name(&self) -> Option<PathBuf> {
        let ending = if has_extension(self.rows.name(), &["parquet"]) { ".partial.parquet" } else { ".partial.csv" };
        self.rows.file().map(|path| with_ending(path, ending))
    }
}

/// Opens the output that a flag names, if it was given.
pub fn single(claims: &mut Claims, flag: &str, path: Option<&Path>) -> Result<Option<Output>> {
    let Some(path) = path else { return Ok(None) };
    claims.add(path, format!("the output of {flag}"))?;
    Ok(Some(if is_standard_output(path) { Output::standard(std::io::stdout()) } else { Output::create(path)? }))
}

/// As [`single`], with a JSON file beside it.
pub fn table(claims: &mut Claims, flag: &str, path: Option<&Path>) -> Result<Option<Table>> {
    let Some(rows) = single(claims, flag, path)? else { return Ok(None) };
    if rows.file().is_none() {
        return Ok(Some(Table { rows, json: None }));
    }
    let json = json_beside(rows.name());
    claims.add(&json, format!("the JSON file beside {}", rows.name().display()))?;
    Ok(Some(Table { rows, json: Some(Output::create(&json)?) }))
}

/// Replaces the earlier files, and gives the names of those written.
pub fn commit(outputs: Vec<Output>) -> Result<Vec<String>> {
    let files = outputs.iter().filter(|output| output.file().is_some());
    let names = files.map(|output| printable(&output.name().to_string_lossy())).collect();
    Output::commit(outputs).map(|()| names)
}
