//! A generator as the scenario states it. Each time that it is drawn, it takes the parameters and the living of that time.

use super::generators::Generator;
use crate::compiler::{Compiler, FormulaTable, Need, Tunable};
use crate::error::{Place, Result};
use crate::layers::written::Call;
use crate::limits;
use crate::links::Network;
use crate::memory::{self, Purpose};
use crate::population::People;
use crate::random::{Key, Vectors};

#[derive(Debug)]
pub(super) struct StatedGenerator {
    /// With the parameters that the run starts with.
    pub first: Generator,
    arguments: Arguments,
}

#[derive(Debug)]
enum Arguments {
    ErdosRenyi { chance: Tunable },
    WattsStrogatz { degree: Tunable, place_of_degree: Place, rewiring: Tunable },
    BarabasiAlbert { links_each: Tunable },
}

impl Arguments {
    fn generator(&self, value: impl Fn(Tunable) -> f64) -> Result<Generator> {
        Ok(match *self {
            Self::ErdosRenyi { chance } => Generator::ErdosRenyi { chance: value(chance) },
            Self::BarabasiAlbert { links_each } => Generator::BarabasiAlbert { links_each: value(links_each) as u32 },
            Self::WattsStrogatz { degree, ref place_of_degree, rewiring } => {
                let degree = value(degree) as u32;
                if degree % 2 == 1 {
                    let help =
                        format!("each agent has k / 2 links on each side: write {} or {}", degree - 1, degree + 1);
                    return Err(place_of_degree.error(format!("k is {degree}, which is odd")).help(help));
                }
                Generator::WattsStrogatz { degree, rewiring: value(rewiring) }
            }
        })
    }
}

impl StatedGenerator {
    pub fn read(call: &Call, compiler: &mut Compiler<'_>) -> Result<Self> {
        let links = |min| Need::Whole { min, max: limits::LINKS };
        let arguments = match call.name {
            "erdos_renyi" => Arguments::ErdosRenyi { chance: call.tunable("p", Need::Chance, compiler)? },
            "barabasi_albert" => Arguments::BarabasiAlbert { links_each: call.tunable("m", links(1.0), compiler)? },
            _ => Arguments::WattsStrogatz {
                degree: call.tunable("k", links(0.0), compiler)?,
                place_of_degree: call.argument("k")?.ok_or_else(|| call.misfit())?.place.clone(),
                rewiring: call.tunable("p", Need::Chance, compiler)?,
            },
        };
        Ok(Self { first: arguments.generator(|argument| argument.first)?, arguments })
    }

    pub fn now(&self, formulas: &FormulaTable) -> Result<Generator> {
        self.arguments.generator(|argument| argument.now(formulas))
    }

    /// A network among the living. Where too few are left for it, each is linked to all.
    pub fn generate(&self, people: People<'_>, key: Key, vectors: Vectors) -> Result<Network> {
        let population = people.population;
        let generate = |generator: Generator, agents| {
            // The first network is in the estimate that a run starts with.
            let is_first = (generator, agents) == (self.first, population.model().size);
            let links = generator.mean_links(agents);
            Network::refuse_over(links, limits::LINKS)?;
            let bytes = if is_first { 0.0 } else { 8.0 * links + generator.working_bytes(agents) };
            let _room = memory::claim(bytes, Purpose::Links)?;
            generator.generate(agents, key, vectors)
        };
        let mut generator = self.now(people.wording.formulas)?;
        if population.living() < generator.fewest_agents().0 {
            generator = Generator::ErdosRenyi { chance: 1.0 };
        }
        if !population.has_dead() {
            return generate(generator, population.size());
        }
        // Its pairs are independent, so the dead can be taken out afterwards. Then a death in one of two paired runs
        // moves no other link.
        if matches!(generator, Generator::ErdosRenyi { .. }) && population.living() >= population.size() / 2 {
            let mut network = generate(generator, population.size())?;
            network.unlink(&population.the_dead());
            return Ok(network);
        }
        let living = population.the_living();
        Ok(generate(generator, population.living())?.among(&living, population.size()))
    }
}
