//! A town's layer in a random scenario.

use super::{Pools, Writer};

/// Many distances are exactly 300, 400 or 500 m, as some ranges are. No place is religious.
pub(super) const PLACES: &str = "type,x,y
accommodation,0,0
accommodation,300,0
accommodation,0,400
accommodation,300,400
accommodation,1500,100
commercial,600,0
commercial,600,400
commercial,-300,0
workplace,0,-500
workplace,900,800
education,300,800
healthcare_facility,-100,130
healthcare_facility,1010,370
";

const TYPES: [&[&str]; 7] = [
    &["commercial"],
    &["accommodation"],
    &["workplace", "education"],
    &["accommodation", "commercial", "healthcare_facility"],
    &["healthcare_facility"],
    &["education"],
    &["religious"],
];

const OUTING_CONDITIONS: [&str; 4] =
    ["place_type == 'accommodation'", "outing != 'trip0'", "energy > 1", "place_type != 'commercial' and band > 0"];

/// The first five read nothing of a run, as the weight of a fixed outing must not.
const WEIGHTS: [&str; 12] = [
    "1 / distance",
    "exp(-distance / (100 + 400 * p))",
    "max(0, 450 - distance)",
    "exp(-4 * frailty * distance / 500)",
    "if(distance < 450, band, 2 - band)",
    "if(distance < 450, energy - 1, 1)",
    "if((state == 'S') == (distance > 450), 1, 0)",
    "if(state == 'I', 1, energy) / distance^energy",
    "if(distance > 450, step % 2, shots)",
    "if((outing == 'trip0') == (distance > 450), 1, 0)",
    "if((place_type == 'accommodation') == (distance > 450), 0, 1)",
    "min(days_since_infection, 1e9) + distance * days_in_state",
];

impl Writer {
    pub(super) fn town(&mut self, layer: usize) {
        let towns = ["town.csv", "town.csv", "map('town.csv', zones = 5)", "map('town.csv', zones = 1)"];
        self.key("town", |this| this.pick(&towns).into());
        self.has_energy = !self.one_in(4);
        if self.has_energy {
            let energies = ["uniform_whole(0, 4)", "1.5", "poisson(2)", "1 + band", "uniform_whole(1, 1 + step % 3)"];
            self.key("energy", |this| this.formula(&energies).into());
        }
        self.maybe_key(3, "restricted", Self::outing_condition);
        self.recalled(Some(layer));
        self.grouped.push(layer);
        self.town_strength();
        for _ in 0..self.pick(&[0, 0, 1, 2]) {
            self.line(&format!("[[contacts.layer{layer}.priority]]"));
            self.place_types("types");
            self.key("when", Self::outing_condition);
        }
        for outing in 0..=self.below(3) {
            self.line(&format!("[[contacts.layer{layer}.outings]]\nname = \"trip{outing}\""));
            self.outing();
        }
    }

    fn town_strength(&mut self) {
        if self.one_in(2) {
            return self.pooled_strength(3);
        }
        let condition = self.formula(&[
            "place_type != 'accommodation'",
            "outing == 'trip0'",
            "source.energy >= target.energy",
            "place_type == 'commercial' or group_size < 6",
        ]);
        if self.family.pools == Pools::Certain {
            self.key("rate", |_| format!("if({condition}, 1e30, 0)"));
        } else {
            self.key("chance", |_| format!("if({condition}, min(1, 2 / group_size), 0.05)"));
        }
    }

    fn outing(&mut self) {
        self.place_types("types");
        let fixed = self.one_in(4);
        self.line(&format!("fixed = {fixed}"));
        let ranges = ["500", "300", "400", "200 + 600 * p", "300 * (step % 3)"];
        self.maybe_key(2, "range", |this| this.formula(&ranges[..if fixed { 4 } else { 5 }]).into());
        self.maybe_key(3, "who", Self::outing_condition);
        if !self.one_in(4) {
            self.key("weight", |this| this.formula(if fixed { &WEIGHTS[..5] } else { &WEIGHTS }).into());
        }
    }

    pub(super) fn place_types(&mut self, key: &str) {
        let types = self.pick(&TYPES);
        self.line(&format!("{key} = {types:?}"));
    }

    pub(super) fn outing_condition(&mut self) -> String {
        if self.one_in(2) { self.formula(&OUTING_CONDITIONS).into() } else { self.condition() }
    }
}
