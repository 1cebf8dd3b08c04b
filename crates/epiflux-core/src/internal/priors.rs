//! Reads a prior, which is written as a formula's distributions are.

use crate::compiler::bind_arguments;
use crate::error::{Place, Result};
use crate::formula::{Argument, Label, Node, Syntax, parse};
use crate::random::{FORMS, Sampler};

const KINDS: [&str; 8] = ["uniform", "log_uniform", "normal", "lognormal", "exponential", "gamma", "weibull", "beta"];
const ADVICE: &str = "write LOW:HIGH, log_uniform(LOW, HIGH), or a distribution such as gamma(mean = 3, sd = 1)";

/// The distribution as written, and whether it is to be even on a log scale.
pub fn read_prior(text: &str, place: &Place) -> Result<(Sampler, bool)> {
    let not_a_prior = || place.error(format!("`{text}` is not a range or a distribution")).help(ADVICE);
    if !text.contains('(') {
        let end = |end: &str| end.trim().replace('_', "").parse().ok().filter(|end: &f64| end.is_finite());
        let (low, high) =
            text.split_once(':').and_then(|(low, high)| end(low).zip(end(high))).ok_or_else(not_a_prior)?;
        return Ok((Sampler::Uniform { low, high }, false));
    }
    let Syntax::Call(kind, arguments) = parse(text, place)?.syntax else { return Err(not_a_prior()) };
    if !KINDS.contains(&kind.as_str()) {
        return Err(place.error(format!("`{kind}` cannot be a prior")).suggest(&kind, KINDS));
    }
    let is_log = kind == "log_uniform";
    let forms = || FORMS.iter().filter(|form| form.name == if is_log { "uniform" } else { &kind });
    let all_named = arguments.iter().all(|Argument { label, .. }| matches!(label, Label::Name(_)));
    for form in forms().filter(|form| form.positional || all_named) {
        let bound =
            bind_arguments(&arguments, form.arguments).and_then(|all| all.into_iter().collect::<Option<Vec<_>>>());
        let Some(nodes) = bound else { continue };
        let numbers: Vec<f64> = nodes.into_iter().map(number).collect::<Result<_>>()?;
        let sampler = form.sampler(numbers[0], numbers.get(1).copied().unwrap_or(0.0));
        return sampler
            .map(|sampler| (sampler, is_log))
            .ok_or_else(|| place.error(format!("`{kind}` needs {}", form.demands)));
    }
    let usages: Vec<String> = forms().map(|form| format!("{kind}({} = …)", form.arguments.join(" = …, "))).collect();
    Err(place.error(format!("these arguments do not fit `{kind}`")).help(format!("write {}", usages.join(" or "))))
}

fn number(node: &Node) -> Result<f64> {
    match &node.syntax {
        Syntax::Number(number) => Ok(*number),
        Syntax::Prefix("-", inner) => number(inner).map(|number| -number),
        _ => Err(node.place.error("a prior takes plain numbers")),
    }
}
