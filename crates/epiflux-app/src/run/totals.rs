//! Where the infections happened and what the policies did, over the whole run.

use epiflux::{Counted, Counter, Model, Replicate};
use epiflux_report::Report;

use crate::text::rounded;

#[derive(Default)]
pub struct Totals {
    /// The sum of each counter over all steps and replicates.
    sums: Vec<f64>,
    replicates: u64,
}

impl Totals {
    pub fn add(&mut self, model: &Model, replicate: &Replicate) {
        self.sums.resize(model.counters().len(), 0.0);
        self.sums.iter_mut().zip(replicate.totals(model)).for_each(|(sum, total)| *sum += total);
        self.replicates += 1;
    }

    /// One row for the layers, if there are several, and one for each policy that was ever on.
    fn rows(&self, model: &Model) -> Vec<[String; 2]> {
        let counters = || model.counters().iter().zip(self.sums.iter().map(|sum| sum / self.replicates as f64));
        let is_layer = |counter: &Counter| counter.counted == Counted::Infections;
        let layers = counters().filter(|(counter, _)| is_layer(counter)).zip(model.layer_names());
        let layers: Vec<String> = layers.map(|((_, mean), name)| format!("{name} {}", rounded(mean))).collect();
        let mut rows = Vec::from_iter((layers.len() > 1).then(|| ["Infections in".to_owned(), layers.join(", ")]));
        for (policy, name) in model.policy_names().enumerate() {
            let own = || counters().filter(|(counter, _)| !is_layer(counter) && counter.owner == policy);
            if own().any(|(_, mean)| mean > 0.0) {
                let parts: Vec<String> = own()
                    .map(|(counter, mean)| format!("{} {}", rounded(mean), epiflux_core::internal::unit_of(counter)))
                    .collect();
                rows.push([name.to_owned(), parts.join(", ")]);
            }
        }
        rows
    }

    fn heading(&self) -> &'static str {
        if self.replicates > 1 { "Mean totals" } else { "Totals" }
    }

    /// As plain text that ends with an empty line, or nothing if there are no rows.
    pub fn text(&self, model: &Model) -> String {
        let rows = self.rows(model);
        let Some(width) = rows.iter().map(|[name, _]| name.chars().count()).max() else { return String::new() };
        let lines: String = rows.iter().map(|[name, totals]| format!("  {name:width$}  {totals}\n")).collect();
        format!("{}\n{lines}\n", self.heading())
    }

    pub fn add_to(&self, model: &Model, page: &mut Report) {
        let rows = self.rows(model);
        if !rows.is_empty() {
            page.table(&["Layers and policies", self.heading()], &rows);
        }
    }
}
