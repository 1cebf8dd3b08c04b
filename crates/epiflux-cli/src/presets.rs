//! `epiflux presets` and `epiflux new`.

use epiflux::{Preset, Result, Scenario};
use epiflux_app::text;

use crate::terminal;

pub fn list() -> Result<()> {
    let row = |preset: &Preset| Ok([preset.name.into(), Scenario::from_text(preset.name, preset.text)?.about().into()]);
    let rows = Preset::ALL.iter().map(row).collect::<Result<Vec<_>>>()?;
    terminal::print(&text::table(&rows))?;
    terminal::note("\nRun one with `epiflux run NAME`, or copy it with `epiflux new NAME > FILE.toml`.");
    Ok(())
}

pub fn print(name: &str) -> Result<()> {
    terminal::print(Preset::named(name)?.text)
}
