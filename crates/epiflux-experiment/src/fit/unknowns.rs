//! The unknowns of a fit: free parameters, and what is not known about the reporting.

use epiflux_core::internal::{self, Place, find_parameter};
use epiflux_core::{Error, ParameterKind, Result, Scenario};
use epiflux_data::spelling::{Given, option, option_with};

use super::options::{Match, Options};
use super::output::Kind;
use super::prior::{Domain, Prior};
use super::reports::Quantity;

const MOST_UNKNOWNS: usize = 20;
/// The unknowns of the reporting. Each is named `COLUMN.WORD`, which no parameter can be.
pub(super) const OF_REPORTING: [&str; 3] = ["reporting", "delay", "delay_sd"];

pub(super) fn of_parameters(scenario: &Scenario, options: &Options) -> Result<Vec<Prior>> {
    let read = |(name, text): &(String, String)| {
        let parameter = &scenario.parameters()[find_parameter(scenario.parameters(), name)?];
        if !matches!(parameter.kind, ParameterKind::Real | ParameterKind::Whole) {
            return Err(Error::bad_input(format!("`{name}` cannot be fitted: it is {}", internal::allowed(parameter)))
                .help("only numbers can; fit once for each of its values"));
        }
        let domain = Domain {
            least: parameter.min.unwrap_or(f64::NEG_INFINITY),
            most: parameter.max.unwrap_or(f64::INFINITY),
            is_whole: parameter.kind == ParameterKind::Whole,
        };
        Prior::parse(name, text, domain, &internal::allowed(parameter))
    };
    options.free.iter().map(read).collect()
}

/// The share reported, the delay and its spread. Those that are to be fitted join `priors`.
pub(super) fn of_reporting(matched: &Match, kind: Kind, priors: &mut Vec<Prior>) -> Result<[Quantity; 3]> {
    if matched.delay_sd.is_some() && (matched.delay.is_none() || kind == Kind::Prevalence) {
        return Err(Error::bad_input(format!("the delay of `{}` cannot have a spread", matched.column)).help(format!(
            "it needs a mean, given by {}, and an output that starts with `new_` or `total_`",
            option("delay")
        )));
    }
    let mut read = |word: &str, text: &Option<String>, default: f64, most: f64, allowed: &str| {
        let Some(text) = text else { return Ok(Quantity::Fixed(default)) };
        let name = format!("{}.{word}", matched.column);
        match text.trim().parse::<f64>() {
            Ok(value) if value.is_finite() && (0.0..=most).contains(&value) && (value > 0.0 || default == 0.0) => {
                Ok(Quantity::Fixed(value))
            }
            Ok(_) => Err(Place::setting(&name, text)
                .error(format!("`{name}` cannot be {text}"))
                .help(format!("write {allowed}"))),
            Err(_) => {
                priors.push(Prior::parse(&name, text, Domain { least: 0.0, most, is_whole: false }, allowed)?);
                Ok(Quantity::Free(priors.len() - 1))
            }
        }
    };
    let [reporting, delay, delay_sd] = OF_REPORTING;
    let days = "a number of days, 0 or more";
    let reporting_model = [
        read(reporting, &matched.reporting, 1.0, 1.0, "a share above 0 and up to 1")?,
        read(delay, &matched.delay, 0.0, f64::INFINITY, days)?,
        read(delay_sd, &matched.delay_sd, 0.0, f64::INFINITY, days)?,
    ];
    if matched.delay_sd.is_some() && matches!(reporting_model[1], Quantity::Fixed(0.0)) {
        return Err(Error::bad_input("a delay of 0 cannot have a spread").help("give it a mean above 0"));
    }
    Ok(reporting_model)
}

pub(super) fn check(priors: &[Prior]) -> Result<()> {
    if priors.is_empty() {
        return Err(Error::bad_input("there is nothing to fit")
            .help(format!("write {}", option_with("free", Given::Entry("NAME", "LOW:HIGH")))));
    }
    if priors.len() > MOST_UNKNOWNS {
        return Err(Error::bad_input(format!("a fit can have at most {MOST_UNKNOWNS} unknowns, not {}", priors.len())));
    }
    for (index, Prior { name, .. }) in priors.iter().enumerate() {
        if name.eq_ignore_ascii_case("weight") {
            return Err(Error::bad_input(format!("`{name}` cannot be fitted: the draws have a column of that name"))
                .help("rename the parameter"));
        }
        if priors[..index].iter().any(|earlier| earlier.name == *name) {
            return Err(Error::bad_input(format!("`{name}` is free twice")).help("give it one prior"));
        }
    }
    Ok(())
}
