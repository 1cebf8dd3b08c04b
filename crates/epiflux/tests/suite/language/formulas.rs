//! Operators, functions, words and names.

use crate::support::*;

#[track_caller]
fn assert_values(cases: &[(&str, f64)]) {
    for &(formula, expected) in cases {
        // As a parameter `two` is folded in when the model compiles, and as a trait it is read for each agent.
        for two in ["parameters.two = 2", "population.traits.two = 2"] {
            let simulation = begin(&Draft::new("S", 0).size(7).line(two).with_trait("result", formula).compile());
            let found = simulation.world().trait_values("result").unwrap()[0];
            assert!((found - expected).abs() < 1e-12, "{formula} is {found}");
        }
    }
}

#[test]
fn arithmetic_binds_as_in_mathematics() {
    assert_values(&[
        ("1 + two * 3", 7.0),
        ("(1 + two) * 3", 9.0),
        ("10 - two - 3", 5.0),
        ("12 / two / 3", 2.0),
        ("7 / two", 3.5),
        ("-two ^ 2", -4.0),
        ("two ^ 3 ^ 2", 512.0),
        ("two ^ -1 * 4", 2.0),
        ("3 * 5 % two", 1.0),
        ("-7 % (two + 1)", 2.0),
        ("1_000 * 1e-3 + .5 - -two", 3.5),
    ]);
}

#[test]
fn comparisons_bind_before_not_and_and_or_and_count_as_one_or_zero() {
    assert_values(&[
        ("1 + 1 == two", 1.0),
        ("(two < 2) + 2 * (two <= 2) + 4 * (two > 2) + 8 * (two >= 2) + 16 * (two != 2)", 10.0),
        ("two > 1 or two > 5 and false", 1.0),
        ("not two == 3", 1.0),
        ("not two > 5 and false", 0.0),
        ("(true and two) + (0 or two)", 2.0),
    ]);
}

#[test]
fn each_function_gives_its_value() {
    assert_values(&[
        ("abs(-two)", 2.0),
        ("floor(-two / 4)", -1.0),
        ("ceil(two + 0.1)", 3.0),
        ("round(two + 0.5) + round(0.4)", 3.0),
        ("sqrt(8 * two)", 4.0),
        ("exp(two / 2)", std::f64::consts::E),
        ("ln(two)", std::f64::consts::LN_2),
        ("log10(500 * two)", 3.0),
        ("sin(pi / two) - cos(pi)", 2.0),
        ("min(5, two, 3) + 10 * max(1, 4, two)", 42.0),
        ("clamp(two, 3, 4) + 10 * clamp(high = 1, low = 0, x = two)", 13.0),
        ("share_of(0.29, 50 * two)", 29.0),
        ("if(two > 1, 5, 0 / 0)", 5.0),
        ("N * two * dt", 14.0),
    ]);
}

#[test]
fn no_function_hides_a_value_that_is_not_a_number() {
    for formula in ["max(0, 0 / 0)", "clamp(sqrt(-1), 0, 1)", "if(0 / 0 > 1, 1, 0)", "ln(-1) ^ 0"] {
        assert_says(Draft::new("S", 0).size(1).with_trait("bad", formula).refusal(), "not a number (NaN)");
    }
}

#[test]
fn traits_and_parameters_can_hold_words() {
    let model = Draft::new("A B", 1)
        .size(200)
        .line("parameters.chosen = { value = 'nurse', choices = ['nurse', 'clerk'] }")
        .with_trait("job", "table('clerk': 3, 'nurse': 1)")
        .transition("A", "B", "when = \"job == chosen and state != 'B'\"")
        .compile();
    let mut simulation = begin(&model);
    advance(&mut simulation, 1);
    let jobs = simulation.world().trait_values("job").unwrap();
    let nurses: Vec<u8> = jobs.iter().map(|&job| u8::from(model.words()[job as usize] == "nurse")).collect();
    assert!(nurses.contains(&0) && nurses.contains(&1));
    assert_eq!(simulation.states(), nurses);
}

#[test]
fn the_clocks_count_days_and_steps() {
    // Infected in step 1 and in B from step 3, with two steps to a day.
    for (condition, step) in
        [("step >= 6", 6), ("day >= 4", 8), ("days_in_state >= 2", 7), ("days_since_infection >= 2", 5)]
    {
        let draft = Draft::new("S A B C", 12).size(1).line("dt = 0.5\ndisease.infected = ['A', 'B']");
        let draft = draft.transition("S", "A", "chance = 1").transition("A", "B", "after = 1");
        let run = logged(&draft.transition("B", "C", &format!("when = '{condition}'")).compile());
        assert_eq!(run.events.iter().map(|event| event.step).collect::<Vec<_>>(), [1, 3, step], "{condition}");
    }
}

#[test]
fn a_state_s_name_is_its_count_and_n_is_the_living() {
    let draft = Draft::new("A B D", 1).size(10).line("disease.dead = ['D']").start("D", "count = 4");
    let model = draft.transition("A", "B", "when = 'N == 6 and D == 4 and A == 6'").compile();
    assert_eq!(runs(&model, 1)[0].counts, [6, 0, 4, 0, 6, 4]);
}

#[test]
fn a_layer_s_formula_tells_the_source_from_the_target() {
    for contacts in ["network = 'erdos_renyi(1)'", "kind = 'well-mixed'"] {
        let draft = Draft::si(1).size(50).with_trait("age", "uniform(0, 90)").start("I", "ids = [3]");
        let mut simulation =
            begin(&draft.layer("all", &format!("{contacts}, chance = 'source.age > target.age'")).compile());
        advance(&mut simulation, 1);
        let ages = simulation.world().trait_values("age").unwrap();
        assert_eq!(simulation.states(), ages.iter().map(|&age| u8::from(age <= ages[3])).collect::<Vec<_>>());
    }
}

#[test]
fn the_draws_on_both_sides_of_a_table_are_independent() {
    for formula in ["draw(coin) == draw(coin)", "bernoulli(0.5) == coin(0) * bernoulli(0.5)"] {
        let draft = Draft::new("S", 0).size(4000).line("tables.coin = { 0 = 1, 1 = 1 }").with_trait("same", formula);
        let simulation = crate::support::begin(&draft.compile());
        let same = simulation.world().trait_values("same").unwrap().iter().copied();
        crate::support::Estimate::mean(same).is(0.5, formula).is_not(1.0);
    }
}
