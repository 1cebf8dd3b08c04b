//! The number of agents.

use super::PopulationSpec;
use crate::compiler::{Compiler, Need};
use crate::error::{Place, Result};
use crate::limits;

/// `of_files` is the number that the scenario's files name, if any do. `scenario` is where to say that it is missing.
pub(crate) fn read_size(
    spec: &PopulationSpec,
    of_files: Option<u32>,
    scenario: &Place,
    compiler: &mut Compiler<'_>,
) -> Result<u32> {
    let agents = match (&spec.size, of_files) {
        (None, None) => {
            let error = scenario.error("the scenario does not say how many agents there are");
            return Err(error.help("add [population] with size = 1000"));
        }
        (None, Some(agents)) => agents,
        (Some(item), _) => {
            let need = Need::Whole { min: 1.0, max: limits::AGENTS };
            let (size, reads) = compiler
                .noting_parameters(|compiler| compiler.defining_constant(item, "the number of agents", need))?;
            compiler.used.iter_mut().zip(&reads).for_each(|(used, is_read)| *used |= is_read);
            let agents = of_files.unwrap_or(size as u32);
            if size != f64::from(agents) && is_meant(&reads, compiler) {
                let file = if spec.people.is_some() { "the table of people" } else { "a network file" };
                let message = format!("the size of {size} is not used: {file} sets the number of agents, {agents}");
                let help = "leave the size out; an agent with no links is a row with an empty target";
                compiler.warn(item.place.error(message).help(help));
            }
            agents
        }
    };
    compiler.agents = Some(agents);
    Ok(agents)
}

/// A size that is only a parameter's default gives way to a file in silence. `reads` flags its parameters.
fn is_meant(reads: &[bool], compiler: &Compiler<'_>) -> bool {
    let mut parameters = compiler.parameters().iter().zip(reads);
    !reads.contains(&true) || parameters.any(|(parameter, &is_read)| is_read && parameter.is_set)
}
