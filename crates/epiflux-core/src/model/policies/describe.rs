//! Says in words what a policy does.

use super::{BySite, Hold, Leads, Origin, Policy, Site, Test, Time, Vaccine};
use crate::compiler::in_days;
use crate::model::Model;

impl Model {
    pub(in crate::model) fn policy_in_words(&self, policy: &Policy) -> Vec<String> {
        let start = policy.start.map_or_else(|| "from the start".into(), |start| format!("once {}", self.value(start)));
        let time = match &policy.time {
            Time::Morning => "before each step".into(),
            Time::AtPlaces { in_words, .. } => format!("at each {in_words}, after each outing,"),
            Time::Evening => "in each step".into(),
        };
        let lasting = self.clause(", until", policy.stop)
            + &self.days(", for at least", policy.at_least)
            + &self.days(", for at most", policy.at_most);
        let is_off = !self.is_enabled(policy);
        let enabled = policy.enabled.map(|enabled| self.formula(enabled).text.as_str());
        let enabled = enabled
            .map_or(String::new(), |text| format!("{} if {text}: ", if is_off { "off, and on only" } else { "on" }));
        let mut steps = Vec::from_iter(policy.acts_on_agents().then(|| self.whom_in_words(policy)));
        steps.extend(policy.test.as_ref().map(|test| self.test_in_words(test)));
        steps.extend(policy.vaccine.as_ref().map(|vaccine| self.vaccine_in_words(vaccine)));
        steps.extend(policy.assignments.iter().map(|set| set.in_words(self.wording())));
        let moves = |&(state, when)| format!("moves them to {}{}", self.name(state), self.clause(" if", when));
        steps.extend(policy.becomes.iter().map(moves));
        steps.extend(match policy.hold {
            Hold::Never => None,
            Hold::Days(days) => Some(self.days("keeps them under it for", Some(days))),
            Hold::Standing => Some("keeps them under it for as long as they qualify".into()),
        });
        steps.extend(self.sites_in_words(&policy.transmission, "multiplies their transmission", "by"));
        steps.extend(self.sites_in_words(&policy.susceptibility, "multiplies their susceptibility", "by"));
        steps.extend(policy.movement.map(|chance| format!("lets them move with chance {}", self.value(chance))));
        steps.extend(self.sites_in_words(&policy.scales, "multiplies transmission", "by"));
        steps.extend(self.sites_in_words(&policy.caps, "limits the others whom an agent meets", "to"));
        steps.extend(policy.closes.iter().map(|&site| format!("closes {}", self.site_name(site))));
        let heading = format!("{}: {enabled}{start}{lasting}, {time} it", policy.name);
        [heading].into_iter().chain(steps.iter().map(|step| format!("  {step}"))).collect()
    }

    fn days(&self, lead: &str, days: Option<crate::compiler::FormulaId>) -> String {
        days.map_or(String::new(), |days| format!("{lead} {}", in_days(&self.value(days))))
    }

    fn site_name(&self, site: Site) -> &str {
        match site {
            Site::Layer(layer) => &self.layers[layer].name,
            Site::PlaceType(kind) => self.town().map_or("", |town| &town.plan.types[kind]),
        }
    }

    fn sites_in_words(&self, values: &BySite, verb: &str, link: &str) -> Vec<String> {
        let line = |&(site, value)| format!("{verb} in {} {link} {}", self.site_name(site), self.value(value));
        values.0.iter().map(line).collect()
    }

    fn whom_in_words(&self, policy: &Policy) -> String {
        let states: Vec<&str> = policy.states.iter().map(|&state| self.name(state)).collect();
        let among = if states.is_empty() { "living".to_owned() } else { format!("agents in {}", states.join(" or ")) };
        let among = among + &policy.leads.as_ref().map_or(String::new(), |leads| self.leads_in_words(leads));
        let limit = policy.per_day.map_or(String::new(), |most| format!(", up to {} a day", self.value(most)));
        format!("picks {}{limit}", policy.selection.in_words(self.wording(), &among))
    }

    fn leads_in_words(&self, leads: &Leads) -> String {
        let origin = |origin: &Origin| match *origin {
            Origin::Policy(policy) => format!("were acted on by {}", self.policies[policy].name),
            Origin::State(state) => format!("entered {}", self.name(state)),
        };
        let origins = leads.origins.iter().map(origin).collect::<Vec<_>>().join(" or ");
        let delay = leads.delay.map_or(String::new(), |days| format!(", {} later", in_days(&self.value(days))));
        let Some(tracing) = &leads.tracing else { return format!(" who {origins}{delay}") };
        let rings = if tracing.rings > 1 { format!(", {} rings deep", tracing.rings) } else { String::new() };
        let chances = self.sites_in_words(&tracing.chances, "found", "with chance").join(", ");
        format!(" who, in the last {} steps, met those who {origins} ({chances}{rings}){delay}", tracing.steps)
    }

    fn test_in_words(&self, test: &Test) -> String {
        let found: Vec<&str> =
            (0..).zip(&test.finds).filter(|(_, is)| **is).map(|(state, _)| self.name(state)).collect();
        format!(
            "tests them for {}{}{}{}, and goes on with those who are positive",
            found.join(" or "),
            self.clause(", sensitivity", test.sensitivity),
            self.clause(", specificity", test.specificity),
            self.days(", with the result after", test.delay)
        )
    }

    fn vaccine_in_words(&self, vaccine: &Vaccine) -> String {
        let efficacies: Vec<String> = vaccine.efficacies.iter().map(|&efficacy| self.value(efficacy)).collect();
        format!(
            "vaccinates them: {} protection of {}{}{}{}",
            if vaccine.all_or_nothing { "all-or-nothing" } else { "leaky" },
            efficacies.join(", then "),
            self.days(", with shots apart by", vaccine.interval.filter(|_| efficacies.len() > 1)),
            self.days(", taking effect after", vaccine.onset),
            self.days(", halving every", vaccine.half_life)
        )
    }
}
