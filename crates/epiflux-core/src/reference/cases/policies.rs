//! The policies of a random scenario.

use super::Writer;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    OnLayers,
    Once,
    Test,
    Vaccine,
    /// These two always have agents under them.
    ForDays,
    Standing,
}

impl Writer {
    pub(super) fn policies(&mut self) {
        let any =
            [Kind::Once, Kind::OnLayers, Kind::OnLayers, Kind::Test, Kind::Vaccine, Kind::ForDays, Kind::Standing];
        self.origins = ["I", "R", "E", "S"].map(String::from).into();
        self.origins.extend(self.has_care.then(|| "care".into()));
        for policy in 0..self.below(4) {
            let kind = self.pick(&any);
            self.policy(&format!("policy{policy}"), kind);
        }
        if self.has_care {
            let kind = self.pick(&[Kind::Standing, Kind::ForDays]);
            self.origins.retain(|origin| origin != "care");
            self.policy("care", kind);
        }
        if self.has_jab {
            self.policy("jab", Kind::Vaccine);
        }
    }

    fn policy(&mut self, name: &str, kind: Kind) {
        self.line(&format!("[policies.{name}]"));
        self.when();
        if kind == Kind::OnLayers {
            return self.on_layers();
        }
        self.whom(kind);
        self.origins.extend([name.to_owned(), name.to_owned()]);
        match kind {
            Kind::Test => self.test(),
            Kind::Vaccine => self.vaccine(),
            _ => {}
        }
        if kind == Kind::Once || (kind != Kind::Standing && self.one_in(4)) {
            let effect = self.pick(&[
                "set.shots = \"shots + 1\"",
                "set = { shots = \"poisson(1)\", frailty = \"uniform(0, 1)\" }",
                "set.shots = \"shots + 1\"\nbecome = { V = \"shots >= 2\", R = \"band == 0\" }",
                "become = \"V\"",
                "become = \"I\"",
                "become = { D = \"band == 2\", S = \"true\" }",
            ]);
            self.line(effect);
        }
        if kind == Kind::ForDays || (kind == Kind::Test && self.one_in(2)) {
            self.key("days", Self::days);
            self.restraints();
        } else if kind == Kind::Standing {
            self.restraints();
        }
    }

    fn when(&mut self) {
        if !self.steady {
            self.maybe_key(2, "start", Self::moment);
            if self.one_in(3) {
                self.key("stop", Self::moment);
                self.maybe_key(2, "at_least", |this| this.pick(&["2", "1.5", "6 * p"]).into());
            }
        }
        self.maybe_key(4, "at_most", |this| this.pick(&["3", "1", "2.5", "8 * p"]).into());
    }

    /// A layer or, with `true`, a type of place.
    fn site(&mut self) -> (String, bool) {
        match self.family.town && self.one_in(2) {
            true => (self.pick(&["commercial", "accommodation", "workplace"]).into(), true),
            false => (format!("layer{}", self.below(self.layers)), false),
        }
    }

    fn on_layers(&mut self) {
        self.maybe_key(4, "enabled", |_| "p > 0.3".into());
        let (site, is_part) = self.site();
        match self.below(4) {
            0 | 1 => self.key(&format!("scale.{site}"), |this| {
                format!("{} * {}", 2 - u8::from(is_part), this.shared_fraction())
            }),
            2 => self.key(&format!("cap.{site}"), |this| this.formula(&["2", "1", "4", "step % 3"]).into()),
            _ => self.line(&format!("close = \"{site}\"")),
        }
    }

    fn whom(&mut self, kind: Kind) {
        let is_standing = kind == Kind::Standing;
        let at_places = self.family.town && !is_standing && self.one_in(2);
        if at_places {
            self.place_types("places");
        } else {
            self.maybe_key(2, "time", |this| this.pick(&["morning", "morning", "evening"]).into());
        }
        if !is_standing && !at_places && self.one_in(2) {
            self.leads();
        } else {
            self.maybe_key(5, "enabled", |_| "p > 0.3".into());
        }
        if self.one_in(2) {
            let states = self.pick(&[&["S"][..], &["I"], &["S", "E", "R"], &["I", "J", "D"]]);
            self.line(&format!("whom.state = {states:?}"));
        }
        self.maybe_key(3, "whom.where", if at_places { Self::outing_condition } else { Self::condition });
        let most = if is_standing { 1.0 } else { 0.3 };
        let amount = self.below(if kind == Kind::ForDays { 6 } else { 8 });
        match amount {
            0 | 1 => self.key("whom.share", |this| format!("{most} * {}", this.shared_fraction())),
            2 | 3 => self.key("whom.count", |this| this.formula(&["2", "0", "step", "I / 2", "poisson(5)"]).into()),
            4 | 5 => self.key("whom.chance", |this| format!("{most} * {}", this.fraction())),
            _ => {}
        }
        let is_rationed = !is_standing && !at_places && self.one_in(2);
        if is_rationed {
            self.key("whom.per_day", |this| this.formula(&["3", "1.5", "poisson(6)", "step % 4"]).into());
        }
        if amount < 4 || is_rationed {
            self.maybe_key(2, "whom.first", |this| {
                this.formula(&["band", "-frailty", "state == 'I'", "band - 1", "-degree"]).into()
            });
        }
    }

    fn leads(&mut self) {
        let origins = self.origins.clone();
        let origins = [self.pick(&origins), self.pick(&origins)];
        if self.traceable.is_empty() || self.one_in(3) {
            self.line(&format!("whom.after = {origins:?}"));
        } else {
            let days = self.pick(&[3, 1, 2]);
            let rings = self.pick(&[1, 1, 2, 3]);
            self.line(&format!("whom.contacts_of = {origins:?}\nwhom.days_back = {days}\nwhom.rings = {rings}"));
            for layer in self.traceable.clone() {
                self.key(&format!("whom.traced.layer{layer}"), Self::fraction);
            }
            self.whole_groups();
        }
        self.maybe_key(2, "whom.delay", Self::days);
    }

    fn whole_groups(&mut self) {
        let mut sites: Vec<String> = self.grouped.iter().map(|layer| format!("layer{layer}")).collect();
        if self.family.town {
            self.maybe_key(2, "whom.traced.commercial", Self::fraction);
            sites.push("accommodation".into());
        }
        // A large town has places of thousands, and each case there lists them all.
        if !sites.is_empty() && self.agents < 200 {
            self.maybe_key(3, "whom.whole", |this| this.pick(&sites));
        }
    }

    fn test(&mut self) {
        let again_after = self.pick(&[90.0, 0.0, 2.5]);
        self.line(&format!("test.again_after = {again_after}"));
        self.maybe_key(2, "test.sensitivity", Self::fraction);
        self.maybe_key(2, "test.specificity", Self::fraction);
        self.maybe_key(2, "test.delay", Self::days);
        self.maybe_key(4, "test.finds", |_| "R".into());
    }

    fn vaccine(&mut self) {
        let efficacies: Vec<String> = (0..=self.below(3)).map(|_| self.fraction()).collect();
        self.line(&format!("vaccinate.efficacy = [\"{}\"]", efficacies.join("\", \"")));
        if efficacies.len() > 1 {
            self.key("vaccinate.interval", Self::days);
        }
        self.maybe_key(2, "vaccinate.onset", Self::days);
        self.maybe_key(2, "vaccinate.half_life", |this| this.formula(&["3", "1 + step % 3"]).into());
        self.maybe_key(2, "vaccinate.protection", |_| "all-or-nothing".into());
    }

    fn restraints(&mut self) {
        for key in self.pick(&[&["transmission"][..], &["susceptibility"], &["transmission", "susceptibility"]]) {
            let site = self.site().0;
            self.key(&format!("{key}.{site}"), Self::fraction);
            self.maybe_key(2, &format!("{key}.rest"), Self::fraction);
        }
        if self.has_walkers || self.family.town {
            self.maybe_key(2, "movement", Self::fraction);
        }
    }
}
