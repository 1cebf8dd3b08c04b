//! Refuses an output whose name promises a format that it would not have.
//!
//! `writer` is the front end's own name for what writes the file. No path means that the output was not asked for.

use std::path::Path;

use epiflux::{Error, Result};

use super::has_extension;

const NOT_CSV: [&str; 13] =
    ["json", "geojson", "parquet", "xlsx", "xls", "gz", "zip", "svg", "png", "gif", "html", "graphml", "toml"];
const OF_MAPS: [&str; 10] = ["csv", "tsv", "osm", "pbf", "xml", "bz2", "graphmlz", "shp", "gpkg", "kml"];

/// Allows only these `extensions`. `formats` says in words what they stand for.
pub fn check_format(writer: &str, path: Option<&Path>, formats: &str, extensions: &[&str]) -> Result<()> {
    path.filter(|path| !has_extension(path, extensions))
        .map_or(Ok(()), |path| refuse(writer, path, formats, extensions[0]))
}

/// Allows SVG and PNG.
pub fn check_picture(writer: &str, path: Option<&Path>) -> Result<()> {
    check_format(writer, path, "SVG or PNG", &["svg", "png"])
}

/// Allows HTML.
pub fn check_report(writer: &str, path: Option<&Path>) -> Result<()> {
    check_format(writer, path, "HTML", &["html", "htm"])
}

/// Allows any name but that of another format than CSV.
pub fn check_csv(writer: &str, path: Option<&Path>) -> Result<()> {
    path.filter(|path| has_extension(path, &NOT_CSV)).map_or(Ok(()), |path| refuse(writer, path, "CSV", "csv"))
}

/// Allows any name but that of another format than GeoJSON.
pub fn check_geojson(writer: &str, path: Option<&Path>) -> Result<()> {
    let is_other = |path: &&Path| names_a_format(path) && !has_extension(path, &["geojson", "json"]);
    path.filter(is_other).map_or(Ok(()), |path| refuse(writer, path, "GeoJSON", "geojson"))
}

/// Allows any name but that of a known format.
pub fn check_saved_town(writer: &str, path: Option<&Path>) -> Result<()> {
    path.filter(|path| names_a_format(path)).map_or(Ok(()), |path| refuse(writer, path, "a saved town", "town"))
}

fn names_a_format(path: &Path) -> bool {
    has_extension(path, &NOT_CSV) || has_extension(path, &OF_MAPS)
}

/// Allows any name but that of another format than CSV or Parquet.
pub fn check_table(writer: &str, path: Option<&Path>) -> Result<()> {
    let is_other = |path: &&Path| has_extension(path, &NOT_CSV) && !has_extension(path, &["parquet"]);
    path.filter(is_other).map_or(Ok(()), |path| refuse(writer, path, "CSV or Parquet", "csv"))
}

fn refuse(writer: &str, path: &Path, formats: &str, extension: &str) -> Result<()> {
    let error = Error::bad_input(format!("{writer} writes {formats}, so it cannot write {}", path.display()));
    Err(error.help(format!("write {writer} {}", path.with_extension(extension).display())))
}
