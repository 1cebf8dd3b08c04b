//! Random formulas that stay in range whatever happens in the run.

use super::Writer;

/// From 0 to 1, and alike for all agents.
const SHARED: [&str; 9] =
    ["0.4", "1", "0.75", "0.15", "p", "(step % 3) / 2", "0.5 + 0.5 * cos(day)", "1 - I / max(N, 1)", "min(1, R / 4)"];

/// From 0 to 1. `@` stands where `source.` or `target.` may.
const PERSONAL: [&str; 14] = [
    "@frailty",
    "risk(@band)",
    "1 - @frailty^2",
    "if(@band == 1, 0.9, 0.2)",
    "min(1, @days_in_state / 3)",
    "1 - exp(-@days_since_infection / 4) / 2",
    "1 / (1 + @bouts)",
    "min(1, 0.2 + @bouts / 2)",
    "min(1, 0.2 + @shots / 2)",
    "if(@state == 'S' or @state == 'I', 0.8, 0.3)",
    "(@x + 1) / (@x + @y + 1)",
    "if(@under.care, 0.2, 0.9)",
    "1 / (1 + @times.care)",
    "1 - @protection.jab",
];

const CONDITIONS: [&str; 12] = [
    "frailty < 0.4",
    "band != 1",
    "step % 3 != 0",
    "days_in_state >= 2",
    "days_since_infection > 2",
    "I + J > R",
    "bouts < 1",
    "shots > 0 or band == 0",
    "state != 'J'",
    "x > 0",
    "not under.care",
    "days_since.jab > 2",
];

impl Writer {
    /// One of the formulas that read only what this scenario allows.
    pub(super) fn formula(&mut self, options: &[&'static str]) -> &'static str {
        let allowed = |formula: &&str| {
            formula.split(|letter: char| !letter.is_alphanumeric() && !"_'".contains(letter)).all(|name| match name {
                "x" | "y" => self.has_grid,
                "care" => self.has_care,
                "jab" => self.has_jab,
                "degree" => self.has_links,
                "energy" => self.has_energy,
                "step" | "day" | "N" | "I" | "J" | "R" => !self.steady,
                _ => true,
            })
        };
        let options: Vec<&str> = options.iter().copied().filter(allowed).collect();
        self.pick(&options)
    }

    pub(super) fn shared_fraction(&mut self) -> String {
        format!("({})", self.formula(&SHARED))
    }

    fn personal_fraction(&mut self, party: &str) -> String {
        format!("({})", self.formula(&PERSONAL).replace('@', party))
    }

    /// From 0 to 1, for one agent.
    pub(super) fn fraction(&mut self) -> String {
        match self.below(5) {
            0 | 1 => self.shared_fraction(),
            2 | 3 => self.personal_fraction(""),
            _ => format!("max({} * 0.5, {})", self.shared_fraction(), self.personal_fraction("")),
        }
    }

    /// From 0 to 1, for a contact.
    pub(super) fn pair_fraction(&mut self) -> String {
        match self.below(5) {
            0 | 1 => self.shared_fraction(),
            2 => self.personal_fraction("source."),
            3 => self.personal_fraction("target."),
            _ => format!("sqrt({} * {})", self.personal_fraction("source."), self.personal_fraction("target.")),
        }
    }

    /// A susceptibility or an infectiousness. Some outgrow the bounds that they have at the start.
    pub(super) fn factor(&mut self) -> String {
        match self.below(4) {
            0 | 1 => format!("2 * {}", self.fraction()),
            2 => "0.5 + bouts".into(),
            _ => "0.5 + shots".into(),
        }
    }

    pub(super) fn condition(&mut self) -> String {
        self.formula(&CONDITIONS).into()
    }

    pub(super) fn days(&mut self) -> String {
        match self.below(3) {
            0 => self.formula(&["2", "0", "2.5", "1 + I % 4"]).into(),
            1 => self.pick(&["exponential(mean = 3)", "normal(2, 2)", "gamma(mean = 1 + 3 * p, sd = 1)"]).into(),
            _ => format!("uniform(0, 5 * {})", self.fraction()),
        }
    }

    pub(super) fn meetings(&mut self) -> String {
        match self.below(3) {
            0 => self.formula(&["1", "2", "1.5", "6", "3 * p", "step % 4"]).into(),
            1 => self.pick(&["poisson(2)", "poisson(0.01 + p)", "exponential(mean = 2)", "normal(2, 2)"]).into(),
            _ => format!("{}(4 * {})", self.pick(&["", "poisson"]), self.fraction()),
        }
    }

    pub(super) fn moment(&mut self) -> String {
        self.pick(&["2", "4", "step % 4 == 1", "I > N / 5", "R > 2", "day > 5"]).into()
    }
}
