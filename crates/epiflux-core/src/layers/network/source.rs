//! Reads the value of `network`: a generator, or a file with options.

use std::sync::Arc;

use epiflux_data::{Column, DateOrder, NetworkFile, NetworkOptions, TimedContacts, TimedOptions, read_timed_contacts};

use super::stated_generator::StatedGenerator;
use crate::compiler::{Compiler, Need, date_options};
use crate::error::{Place, Result};
use crate::formula::{Node, Syntax};
use crate::layers::written::{Call, Written};
use crate::limits;
use crate::parameter::ParameterKind;
use crate::spec::{Item, Options, choose};

const CALLS: [(&str, &[&str]); 6] = [
    ("erdos_renyi", &["p"]),
    ("watts_strogatz", &["k", "p"]),
    ("barabasi_albert", &["m"]),
    ("given_degrees", &["degree"]),
    ("edge_list", &["file", "from", "to", "weight", "header"]),
    ("recorded", &["file", "time", "from", "to", "header", "seconds", "dates"]),
];

/// The value of `network`, as far as it can be read before the population is known.
pub(super) enum StatedLinks {
    Generator(StatedGenerator),
    /// The degree can read traits, so it is compiled later.
    Degrees(Call),
    File {
        name: String,
        file: Arc<NetworkFile>,
    },
    /// `unit` is the seconds in one unit of the file's times.
    Recorded {
        name: String,
        file: Arc<TimedContacts>,
        unit: f64,
    },
}

/// The links, and the place where they are written.
pub(super) fn read_links(item: &Item, compiler: &mut Compiler<'_>) -> Result<(StatedLinks, Place)> {
    let written = Written::read(item, &ParameterKind::Network, compiler)?;
    let (path, options) = match written.call(&CALLS)? {
        None => (written.path(), NetworkOptions::default()),
        Some(call) if call.name == "edge_list" => {
            let options = NetworkOptions {
                from: column(&call, "from", compiler)?,
                to: column(&call, "to", compiler)?,
                weight: column(&call, "weight", compiler)?,
                header: call.truth("header", compiler)?,
            };
            (written.folder.join(call.path("file")?.ok_or_else(|| call.misfit())?), options)
        }
        Some(call) if call.name == "recorded" => {
            return Ok((read_recorded(&call, &written, compiler)?, written.place));
        }
        Some(call) if call.name == "given_degrees" => {
            return Ok((StatedLinks::Degrees(call), written.place));
        }
        Some(call) => return Ok((StatedLinks::Generator(StatedGenerator::read(&call, compiler)?), written.place)),
    };
    let read = || compiler.files.resolver.network(&path, &options);
    let kept = compiler.files.memo.get((path.clone(), options.clone()), limits::KEPT_NETWORKS, read);
    let (file, input) = kept.map_err(|error| error.at(&written.place))?;
    let name = input.name.clone();
    compiler.note_input(input, &file.reading.warnings);
    Ok((StatedLinks::File { name, file }, written.place))
}

fn read_recorded(call: &Call, written: &Written, compiler: &mut Compiler<'_>) -> Result<StatedLinks> {
    let order = call
        .argument("dates")?
        .map(|node| choose(node.place.text().trim_matches(['\'', '"']), &node.place, DateOrder::WHAT, DateOrder::ALL));
    let options = TimedOptions {
        time: column(call, "time", compiler)?,
        from: column(call, "from", compiler)?,
        to: column(call, "to", compiler)?,
        header: call.truth("header", compiler)?,
        dates: date_options(order.transpose()?, "recorded('FILE', dates = 'day-first') or 'month-first'"),
        function: Some("recorded".into()),
    };
    let path = written.folder.join(call.path("file")?.ok_or_else(|| call.misfit())?);
    let (file, name) = compiler.read_file(&path, &written.place, options, read_timed_contacts)?;
    let unit = call.number("seconds", Need::Positive, compiler)?;
    if file.in_seconds && unit.is_some() {
        return Err(written
            .place
            .error(format!("`seconds` has no meaning here: {name} has dates or times of day"))
            .help("remove it"));
    }
    if !file.in_seconds && unit.is_none() && file.resolution <= 1.0 {
        let finding =
            written.place.error(format!("the times of {name} go up by {}, and are taken as seconds", file.resolution));
        compiler
            .warn(finding.help("give the seconds in one unit of its times: seconds = 1, or seconds = 86400 for days"));
    }
    Ok(StatedLinks::Recorded { name, file, unit: unit.unwrap_or(1.0) })
}

fn column(call: &Call, name: &'static str, compiler: &mut Compiler<'_>) -> Result<Option<Column>> {
    if let Some(Node { syntax: Syntax::Word(header), .. }) = call.argument(name)? {
        return Ok(Some(Column::Name(header.clone())));
    }
    Ok(call.number(name, Need::Whole { min: 1.0, max: 1e6 }, compiler)?.map(|number| Column::Number(number as usize)))
}
