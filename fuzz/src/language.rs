//! Formulas and scenario files.

use std::num::NonZero;
use std::path::Path;
use std::sync::Arc;

use epiflux::{Error, ErrorKind, Model, Resolver, Result, Simulation};
use epiflux_core::internal;

/// Stands in for the disk, so that an input can name no real file.
#[derive(Debug)]
struct Files;

impl Resolver for Files {
    fn read(&self, path: &Path) -> Result<Vec<u8>> {
        let text = match path.to_str() {
            Some("links.csv") => "source,target,weight,time\na,b,2,20\nb,c,0.5,40\nc,d,1,90000\n",
            Some("people.csv") => "id,age,role\na,4,child\nb,40,nurse\nc,41,nurse\nd,80,patient\n",
            Some("ages.csv") => "age,people\n0-17,2\n18-64,6\n65+,2\n",
            Some("matrix.csv") => ",0-17,18+\n0-17,2,1\n18+,1,3\n",
            Some("places.csv") => "type,x,y\nhome,0,0\nhome,90,0\nshop,0,500\nwork,300,0\nschool,400,400\n",
            _ => return Err(Error::bad_input("there is no such file")),
        };
        Ok(text.into())
    }
}

/// Whatever fails must be blamed on the input, in a message that can be shown.
fn accepted<T>(result: Result<T>) -> Option<T> {
    result
        .map_err(|error| assert!(error.kind() == ErrorKind::BadInput && !error.to_string().is_empty(), "{error}"))
        .ok()
}

fn compile(bytes: &[u8]) -> Result<Arc<Model>> {
    let mut scenario = internal::scenario_from_bytes(Path::new("input"), bytes)?;
    let model = Model::compile(scenario.set_resolver(Arc::new(Files)).set_threads(NonZero::<usize>::MIN))?;
    assert!(!model.describe().is_empty());
    assert!(model.warnings().iter().all(|warning| !warning.to_string().is_empty()));
    Ok(model)
}

fn run(model: &Arc<Model>) -> Result<Simulation> {
    let mut simulation = Simulation::new(model, 1, 0)?;
    (0..3).try_for_each(|_| simulation.step().map(drop))?;
    Ok(simulation)
}

/// A large model is only compiled.
pub fn scenario(bytes: &[u8]) -> bool {
    let Some(model) = accepted(compile(bytes)) else { return false };
    model.agents() > 300 || internal::memory_needed(&model) > 1e6 || accepted(run(&model)).is_some()
}

/// As a parameter, `two` is folded in when the model compiles, and as a trait it is read for each agent. The
/// formula must have the same value either way. It is also tried as a chance and as a duration.
pub fn formula(bytes: &[u8]) -> bool {
    let Some(formula) = str::from_utf8(bytes).ok().filter(|formula| !formula.contains("'''")) else { return false };
    let attempt = |lines: String| {
        let start = "steps = 3\nstart_date = 2020-03-01\ndisease = { states = ['S', 'I'], start.I = 2 }\n\
                     population.size = 6\npopulation.traits.age = 'uniform(0, 90)'";
        accepted(compile(format!("{start}\n{lines}").as_bytes()).and_then(|model| run(&model)))
    };
    let formula = format!("''' {formula} '''");
    let values = ["parameters.two = 2", "population.traits.two = 2"].map(|two| {
        let simulation = attempt(format!("{two}\npopulation.traits.result = {formula}"))?;
        accepted(simulation.world().trait_values("result")).map(<[f64]>::to_vec)
    });
    if let [Some(folded), Some(read)] = &values {
        assert_eq!(folded, read);
    }
    let infection = "parameters.two = 2\ntransitions = [{ from = 'S', to = 'I', caught_from = 'I' }]";
    let as_chance =
        attempt(format!("{infection}\ncontacts.all = {{ network = 'watts_strogatz(2, 0)', chance = {formula} }}"));
    let as_duration = attempt(format!("parameters.two = 2\n[[transitions]]\nfrom = 'I'\nto = 'S'\nafter = {formula}"));
    values[0].is_some() || as_chance.is_some() || as_duration.is_some()
}
