//! The sections of a random scenario file.

use super::{Pools, STATES, Writer};

impl Writer {
    pub(super) fn scenario(&mut self) {
        let dt = if self.family.town { 1.0 } else { self.pick(&[1.0, 0.5, 2.0]) };
        self.line(&format!("steps = {}\norder = \"{}\"\ndt = {dt}", self.family.steps, self.order));
        self.line("[parameters]\np = { value = 0.5 }");
        self.line(
            "[tables]\nrisk = { 2 = \"1 - p / 2\", 0 = \"p\", 1 = 0.3 }\nbands = { 0 = 1, 2 = \"0.5 + p\", 1 = 1 }",
        );
        self.layers = 1 + self.pick(&[0, 0, 1, 2]);
        let pooled_layer = self.below(self.layers);
        for layer in 0..self.layers {
            self.line(&format!("[contacts.layer{layer}]"));
            if self.family.town && layer == pooled_layer {
                self.town(layer);
            } else if self.family.pools != Pools::None && (layer == pooled_layer || self.one_in(3)) {
                self.pooled_layer(layer);
            } else {
                self.layer_with_partners(layer);
            }
        }
        self.line(&format!("[population]\nsize = {}", self.agents));
        if !self.has_lattice && self.one_in(3) {
            self.key("births", |this| format!("0.1 * {}", this.shared_fraction()));
            self.maybe_key(2, "newborn.shots", |_| "bernoulli(0.9 * p) * band".into());
        }
        if self.one_in(3) {
            self.line("deaths.to = \"D\"");
            self.key("deaths.chance", |this| format!("0.1 * {}", this.fraction()));
        }
        self.line("[population.traits]\nfrailty = \"uniform(0, 0.3 + p / 2)\"");
        self.key("band", |this| this.pick(&["table(0: 1, 1: 1, 2: 1)", "draw(bands)"]).into());
        self.line("bouts = 0\nshots = 0");
        self.disease();
        self.policies();
    }

    fn disease(&mut self) {
        self.line(&format!("[disease]\nstates = {STATES:?}\ndead = [\"D\"]"));
        let share = self.pick(&[0.15, 0.45]);
        let count = (f64::from(self.agents) * share).ceil();
        let first = self.formula(&["frailty", "-band", "degree"]);
        let cases = [
            count.to_string(),
            count.to_string(),
            format!("{{ count = {count}, first = \"{first}\" }}"),
            "{ share = 0.5, where = \"band != 1\" }".into(),
            "{ where = \"band == 1\" }".into(),
        ];
        let cases = self.pick(&cases);
        self.line(&format!("start.I = {cases}"));
        for state in ["J", "E", "R", "D"] {
            if self.one_in(2) {
                let chance = self.pick(&["0.1", "0.1", "\"0.4 * frailty\""]);
                self.line(&format!("start.{state} = {{ chance = {chance} }}"));
            }
        }
        // Named last and placed first. A share of those who qualify could then be more than are left.
        if !cases.contains("share") && self.one_in(5) {
            self.line("start.V.ids = [1]");
        }
        // A certain pool leaves the infector to chance, so there the outcome must not depend on it.
        if self.family.pools != Pools::Certain && self.one_in(2) {
            let from = self.pick(&[&["S"][..], &["S", "R"], &["S", "I"], &["S", "E", "V"]]);
            self.route(from, &["J"], &["J"]);
            if self.one_in(2) {
                self.route(&["S"], &["I"], &["J", "R", "D"]);
            }
        }
        let from = self.pick(&[&["S"][..], &["S", "V"], &["S", "R"], &["S", "J"]]);
        let sources = self.pick(&[&["I"][..], &["I", "J"]]);
        let targets = self.pick(&[["I", "E", "D"], ["E", "I", "D"]]);
        self.route(from, sources, &targets);

        self.exit(&["E"], &["I", "J", "S"]);
        self.exit(&["I", "J"], &["R", "D", "S"]);
        for _ in 0..self.below(4) {
            let from = self.pick(&["I", "R", "I", "S", "E", "V", "J"]);
            let mut targets: Vec<&str> = STATES.into_iter().filter(|&state| state != from).collect();
            targets.rotate_left(self.below(STATES.len() - 1));
            self.exit(&[from], &targets);
        }
        // A parameter can be edited only if something in the run reads it.
        if self.family.edited {
            self.line("[[transitions]]\nfrom = \"V\"\nto = \"S\"\nchance = \"p / 2\"");
        }
    }

    /// It leads to the first of `targets`, and may branch to the next two.
    fn transition(&mut self, from: &[&str], targets: &[&str]) {
        self.line(&format!("[[transitions]]\nfrom = {from:?}"));
        let to = match (targets, self.below(5)) {
            ([first, second, ..], 3) => format!("{{ {first} = \"rest\", {second} = \"{} / 2\" }}", self.fraction()),
            ([first, second, third, ..], 4) => format!("{{ {first} = 0.6, {second} = 0.3, {third} = 0.1 }}"),
            _ => format!("{:?}", targets[0]),
        };
        self.line(&format!("to = {to}"));
        if self.one_in(3) {
            let set = self.pick(&[
                "bouts = \"bouts + 1\"",
                "frailty = \"uniform(0, 1)\"",
                "bouts = \"shots + 1\", shots = \"bouts\"",
            ]);
            self.line(&format!("set = {{ {set} }}"));
        }
    }

    fn route(&mut self, from: &[&str], sources: &[&str], targets: &[&str]) {
        self.transition(from, targets);
        self.line(&format!("caught_from = {sources:?}"));
        self.maybe_key(4, "when", Self::condition);
        self.maybe_key(3, "susceptibility", Self::factor);
        self.maybe_key(3, "infectiousness", Self::factor);
    }

    fn exit(&mut self, from: &[&str], targets: &[&str]) {
        self.transition(from, targets);
        // Under the sampled order, four rates out of one state must add up to at most one change a turn.
        let fastest = if self.order == "sampled" { "0.24 / dt" } else { "0.5" };
        match self.below(7) {
            0 | 1 => self.key("chance", |this| format!("0.5 * {}", this.fraction())),
            2 | 3 => self.key("rate", |this| format!("{fastest} * {}", this.fraction())),
            4 | 5 => self.key("after", Self::days),
            _ => return self.key("when", |this| format!("days_in_state > 1 and ({})", this.condition())),
        }
        self.maybe_key(3, "when", Self::condition);
    }
}
