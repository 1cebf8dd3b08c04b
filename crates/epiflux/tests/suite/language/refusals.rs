//! Each mistake is told where it is, what it is, and what to write.

use epiflux::{ErrorKind, Model, Scenario};

use crate::support::*;

const SOUND: &str = r#"steps = 10
[parameters]
beta = 0.1
[population]
size = 100
traits.age = "uniform(0, 90)"
[disease]
states = ["S", "I", "R"]
start = { I = 3 }
[[transitions]]
from = "S"
to = "I"
caught_from = "I"
[[transitions]]
from = "I"
to = "R"
chance = 0.2
[contacts.friends]
network = "erdos_renyi(0.1)"
chance = "beta"
"#;

/// [`SOUND`] with one line, counted from 1, replaced. Line 21 is the empty one at its end.
pub fn with_line(number: usize, text: &str) -> epiflux::Result<std::sync::Arc<Model>> {
    let mut lines: Vec<&str> = SOUND.split('\n').collect();
    lines[number - 1] = text;
    Model::compile(&Scenario::from_text("test.toml", &lines.join("\n"))?)
}

/// Each row: the line to replace, its new text, the line of the error, and the gist of its message and of its help.
fn assert_refused(rows: &[(usize, &str, usize, &str, &str)]) {
    let mut misses = String::new();
    for &(number, text, line, message, help) in rows {
        let Err(error) = with_line(number, text) else {
            misses += &format!("{text}: accepted\n");
            continue;
        };
        let helps = error.to_string().split_once("\n  help: ").is_some_and(|(_, found)| found.contains(help));
        if !(error.kind() == ErrorKind::BadInput
            && error.line() == Some(line)
            && error.message().contains(message)
            && helps)
        {
            misses += &format!("{text}: {error}\n");
        }
    }
    assert!(misses.is_empty(), "{misses}");
}

#[test]
fn mistakes_in_the_file_s_frame_are_explained() {
    assert_refused(&[
        (1, "", 1, "needs `steps`", "add steps = 100"),
        (1, "step = 10", 1, "no key `step`", "`steps`"),
        (1, "steps = 2.5", 1, "steps is 2.5", "a whole number"),
        (1, "steps = 10\ndt = 0", 2, "step is 0", "above 0"),
        (1, "steps = 10\norder = 'random'", 2, "no order `random`", "synchronous, shuffled, sampled"),
        (1, "format = 2", 1, "format 2", "newer"),
        (3, "beta = 0,1", 3, "not valid TOML", "numbers as 0.5"),
        (3, "beta = '0.1'", 3, "expected a number", "without quotes"),
        (3, "beta = { value = 2, min = 0, max = 1 }", 3, "cannot be 2", "from 0 to 1"),
        (3, "beta = { value = 0.5, min = 1, max = 0 }", 3, "`min` is above its `max`", "swap"),
        (3, "beta = 0.1\nN = 5", 4, "part of the formula language", "another name"),
        (5, "size = -5", 5, "agents is -5", "from 1"),
        (5, "", 1, "how many agents", "size = 1000"),
        (6, "traits.beta = 1", 6, "the name of a parameter", "another name"),
        (14, "[transitions]", 14, "not valid TOML", "double brackets"),
    ]);
}

#[test]
fn mistakes_in_the_disease_are_explained() {
    assert_refused(&[
        (8, "states = ['S', 'I', 'I']", 8, "already the name of a state", "another name"),
        (8, "states = 'S, I, R'", 8, "cannot be the name of a state", "[\"S\", \"I\", \"R\"]"),
        (9, "start = { I = 101 }", 9, "101 agents are to start in I", "at most 100"),
        (9, "start = { I = 0.03 }", 9, "a whole number", "share = 0.03"),
        (9, "start = { S = 97 }", 9, "the first state", "leave it out"),
        (9, "start.I.ids = [100]", 9, "no agent `100`", "from 0 to 99"),
        (9, "start.I.ids = [4, 4]", 9, "agent 4 is named twice", "once"),
        (9, "start.I = { count = 1, share = 0.1 }", 9, "both `count` and `share`", "keep one"),
        (9, "dead = ['I']", 8, "`I` is dead", "a state of their own"),
        (9, "infected = ['R']", 8, "not listed as infected", "add it"),
        (13, "caught_from = 'I'\nchance = 0.1", 14, "both `caught_from` and `chance`", "[contacts]"),
        (16, "to = 'r'", 16, "no state `r`", "`R`"),
        (16, "to = 'I'", 16, "from I to I", "use a policy"),
        (16, "to = { R = 0.5, S = 0.3 }", 16, "add up to 0.8", "\"rest\""),
        (17, "", 14, "what sets it off", "`after`"),
        (17, "chance = 1.5", 17, "chance is 1.5", "from 0 to 1"),
        (17, "chance = nan", 17, "NaN", "from 0 to 1"),
        (17, "rate = -1", 17, "rate is -1", "0 or more"),
        (17, "after = -2", 17, "days is -2", "0 or more"),
        (17, "chance = 0.2\nrate = 0.2", 18, "both `chance` and `rate`", "keep one"),
        (17, "chance = 0.2\nset = { aeg = 1 }", 18, "no trait `aeg`", "`age`"),
    ]);
}

#[test]
fn mistakes_in_formulas_are_explained() {
    assert_refused(&[
        (17, "chance = 'betta'", 17, "nothing is named `betta`", "`beta`"),
        (17, "chance = '20 * beta'", 17, "is 2, with beta = 0.1", "clamp"),
        (17, "chance = '2beta'", 17, "not a number", "2 * x"),
        (17, "chance = 'beta ** 2'", 17, "no `**`", "`^`"),
        (17, "chance = '5%'", 17, "the formula ends", "0.05"),
        (17, "chance = 'log(2)'", 17, "two things", "ln(x)"),
        (17, "chance = 'uniform(0, 1)'", 17, "cannot be done here", "draw a trait"),
        (17, "when = '1 < age < 5'", 17, "expected `and` or `or`", "a < b and b < c"),
        (17, "when = 'age = 5'", 17, "found `=`", "`==`"),
        (17, "when = 'state == I'", 17, "expected a word", "single quotes"),
        (17, "when = \"state == 'i'\"", 17, "never 'i'", "`I`"),
        (17, "after = 'gamma(5, 2)'", 17, "need their names", "gamma(mean = …, sd = …)"),
        (17, "after = 'gama(mean = 5, sd = 2)'", 17, "no function `gama`", "`gamma`"),
        (6, "traits.age = 'old + 1'\ntraits.old = 1", 6, "not yet drawn", "above it"),
    ]);
}

#[test]
fn mistakes_in_contacts_and_policies_are_explained() {
    assert_refused(&[
        (18, "[contacts]", 19, "the name of a layer", "[contacts.my_layer]"),
        (19, "", 18, "needs `network`, `matrix`, `town` or `kind`", "\"walkers\""),
        (19, "network = 'erdos_reny(0.1)'", 19, "no generator", "`erdos_renyi`"),
        (19, "network = 'watts_strogatz(4)'", 19, "do not fit", "watts_strogatz(k, p)"),
        (19, "network = 'barabasi_albert(100)'", 19, "at least 101 agents", "lower m"),
        (19, "network = 'absent.csv'", 19, "no file absent.csv", "folder"),
        (19, "kind = 'well-mixed'\nwidth = 5", 20, "`width` has no meaning", "remove it"),
        (19, "kind = 'well-mixed'\nturn = 'both'", 20, "`turn` has no meaning", "remove it"),
        (19, "kind = 'lattice'\nwidth = 0\nheight = 9", 20, "width is 0", "from 1"),
        (19, "kind = 'lattice'\nwidth = 9\nheight = 9", 18, "100 agents do not fit", "larger"),
        (19, "kind = 'lattice'\ntopology = 'hex'", 20, "no topology `hex`", "lattice4, lattice8, mean-field"),
        (19, "kind = 'walkers'\nmoves = 6", 20, "`moves` is 6", "write 4"),
        (20, "", 18, "needs `chance` or `rate`", "chance = 0.05"),
        (21, "[policies.idle]\nstart = 3", 21, "does nothing", "`become`"),
        (21, "[policies.shut]\nscale = { freinds = 0 }", 22, "no layer `freinds`", "`friends`"),
        (21, "[policies.shut]\nstart = 'I'\nbecome = 'R'", 22, "a step's number, a date or a condition", "I > 0"),
        (21, "[policies.shut]\nwhom.share = 1\nscale.friends = 0", 22, "`whom` has no meaning", "give `transmission`"),
    ]);
}

#[test]
fn a_name_out_of_its_place_is_told_why() {
    for (line, text, reason) in [
        (5, "size = 'step'", "before the run starts"),
        (17, "chance = 'source.age'", "only a contact has a source"),
        (5, "size = 'age'", "it differs from agent to agent"),
        (19, "network = 'erdos_renyi(age / 100)'", "it differs from agent to agent"),
        (21, "forming = 'if(age > 15, 0.01, 0)'", "it differs from agent to agent"),
        (21, "breaking = 'step / 100'", "only the parameters"),
        (6, "traits.age = 1\nbirths = 0.1\nnewborn.age = 'I / N'", "a newborn's traits"),
        (17, "when = 'x > 3'", "no layer is a lattice"),
        (20, "chance = 'age / 100'", "write source.age or target.age"),
        (20, "chance = 'weight'", "have no weights"),
        (6, "traits.age = 'normal(1, -1)'", "it needs an sd of 0 or more"),
    ] {
        let error = with_line(line, text).unwrap_err();
        assert_eq!(error.line(), Some(line + text.lines().count() - 1));
        assert_says(error.message(), reason);
    }
}

#[test]
fn an_error_shows_its_line_and_marks_the_fault() {
    let shown = with_line(17, "chance = '2 * betta'").unwrap_err().to_string();
    let expected =
        "nothing is named `betta`\n  --> test.toml:17:15\n  17 | chance = '2 * betta'\n     |               ^^^^^";
    assert_eq!(shown, format!("{expected}\n  help: did you mean `beta`?"));
}

#[test]
fn a_bad_setting_names_its_value_and_what_is_allowed() {
    for (name, value, help) in [
        ("density", "1.5", "from 0 to 1"),
        ("beta", "NaN", "from 0 to 1"),
        ("beta", "0,5", "no comma"),
        ("width", "2.5", "a whole number"),
        ("wrap", "maybe", "true or false"),
        ("topology", "hex", "mean-field, lattice4, lattice8"),
    ] {
        let error = Scenario::open("lattice-sirs").unwrap().set(name, value).unwrap_err();
        assert_eq!(error.message(), format!("`{name}` cannot be {value}"));
        assert_says(error, help);
    }
}

#[test]
fn a_rate_too_fast_for_sampled_turns_is_refused_with_the_step_that_would_do() {
    assert_says(
        Draft::new("A B", 1).size(9).order("sampled").transition("A", "B", "rate = 4").refusal(),
        "at most 0.25",
    );
}
