//! When a large town agrees with the SEIR equation, and why it otherwise does not.

use epiflux::Replicate;
use epiflux_core::internal;

use super::*;

const AGENTS: f64 = 20_000.0;
/// The share that starts in I.
const FIRST: f64 = 0.01;
const LARGE_TOWN: &str = "town=generated(places = 6000, zones = 600); num_agents=20000; initial_infected=200";

/// The shares in S and in I, day by day.
struct Course(Vec<[f64; 2]>);

impl Course {
    /// The SEIR equation, with mean durations in days.
    fn of_equation(beta: f64, latent: f64, infectious: f64) -> Self {
        const SLICES: u32 = 1000;
        let mut s = 1.0 - FIRST;
        let mut e = 0.0;
        let mut i = FIRST;
        let day = |_| {
            let morning = [s, i];
            for _ in 0..SLICES {
                let [caught, onsets, ends] = [beta * s * i, e / latent, i / infectious].map(|x| x / f64::from(SLICES));
                s -= caught;
                e = e + caught - onsets;
                i = i + onsets - ends;
            }
            morning
        };
        Self((0..1000).map(day).collect())
    }

    /// `town-seir` with endless agents. `crowds` has the mean number of others at a place, at each outing.
    fn of_town(beta: f64, crowds: [f64; 2]) -> Self {
        // Those exposed on each day. First cases are as if exposed three days before day 1.
        let mut exposed = vec![FIRST, 0.0, 0.0];
        let mut days = vec![[1.0 - FIRST, FIRST]];
        for _ in 0..1000 {
            let [s, i] = days[days.len() - 1];
            let [visit, errand] = crowds.map(|crowd| over_groups(crowd, |n| (1.0 - beta * i / n).powf(n - 1.0)));
            let escape = (1.0 + visit + 4.0 * visit * errand) / 6.0;
            exposed.push(s * (1.0 - escape));
            days.push([s * escape, exposed.iter().rev().skip(2).take(7).sum()]);
        }
        Self(days)
    }

    fn attack_rate(&self) -> f64 {
        1.0 - self.0[self.0.len() - 1][0]
    }

    /// The day, and the share in I on it.
    fn peak(&self) -> (usize, f64) {
        self.0.iter().map(|day| day[1]).enumerate().max_by(|one, other| one.1.total_cmp(&other.1)).unwrap()
    }

    fn print(&self, what: &str) {
        println!("{what}: attack rate {:.4}, peak {:.4?}", self.attack_rate(), self.peak());
    }
}

/// The mean over the sizes of an agent's group, in which the others are a Poisson number.
fn over_groups(crowd: f64, value: impl Fn(f64) -> f64) -> f64 {
    let terms = (1..600)
        .map(f64::from)
        .scan((-crowd).exp(), |chance, size| Some(std::mem::replace(chance, *chance * crowd / size) * value(size)));
    terms.sum()
}

fn crowds(model: &Model) -> [f64; 2] {
    let places = 0..internal::town(model).unwrap().plan.places.len() as u32;
    let count = |kind| places.clone().filter(|&place| type_of(model, place) == kind).count() as f64;
    [AGENTS * 5.0 / 6.0 / count("accommodation"), AGENTS * 4.0 / 6.0 / count("commercial")]
}

fn share_on(day: usize, state: &str, model: &Model, runs: &[Replicate]) -> Estimate {
    Estimate::mean(runs.iter().map(|run| f64::from(curve(model, run, state)[day]) / AGENTS))
}

#[test]
fn town_seir_ends_as_the_equation_with_its_own_contact_rate_does_but_peaks_higher_and_sooner() {
    for (beta, steps) in [(0.4, 90), (0.2, 190)] {
        let model = open("town-seir", &format!("{LARGE_TOWN}; beta={beta}; steps={steps}; visit_range=1e6"));
        let runs = runs(&model, 16);
        let crowds = crowds(&model);
        let [visit, errand] = crowds.map(|crowd| 1.0 - (1.0 - (-crowd).exp()) / crowd);
        let rate = beta * (5.0 * visit + 4.0 * errand) / 6.0;
        println!("beta {beta}: {crowds:.2?} others at a place, {rate:.4} contacts a day");
        let naive = Course::of_equation(beta, 3.0, 7.0);
        let matched = Course::of_equation(rate, 3.0, 7.0);
        let town = Course::of_town(beta, crowds);
        naive.print("the equation with beta");
        matched.print("the equation with the contacts a day");
        town.print("the town's recurrence");

        let attack_rate = Estimate::mean(runs.iter().map(|run| run.figures.attack_rate));
        attack_rate.is(town.attack_rate(), "attack rate, against the recurrence").is_not(naive.attack_rate());
        // The equation leaves out that a day's hazard differs from agent to agent.
        attack_rate.allowing(0.003).is(matched.attack_rate(), "against the equation").is_not(naive.attack_rate());
        let (day, height) = town.peak();
        share_on(day, "I", &model, &runs).is(height, &format!("in I on day {day}")).is_not(matched.peak().1);
        let peak_day = Estimate::mean(runs.iter().map(|run| run.figures.peak_step));
        Estimate::new(matched.peak().0 as f64, 0.0).exceeds(peak_day, "peak day of the equation and of the town");
    }
}

#[test]
fn with_one_outing_large_groups_and_slow_random_durations_a_town_follows_the_equation() {
    let shops: String = (1..=20).map(|shop| format!("commercial,{shop}00,0\n")).collect();
    let draft = Draft::new("S E I R", 200).size(AGENTS as u32).start("I", &format!("share = {FIRST}"));
    let draft = draft.transition("S", "E", "caught_from = 'I'").transition("E", "I", "chance = '1 / 15'");
    let draft = draft.transition("I", "R", "chance = '1 / 35'");
    let keys = format!("chance = '0.08 / group_size', {ERRAND}");
    let model = draft.town(&format!("type,x,y\naccommodation,0,0\n{shops}"), &keys).compile();
    let runs = runs(&model, 16);
    let equation = Course::of_equation(0.08, 15.0, 35.0);
    let faster = Course::of_equation(0.088, 15.0, 35.0);
    for day in [100, 150, 200] {
        // Whole days shorten the 50 days between generations by one, which moves the curve by up to 0.012.
        share_on(day, "S", &model, &runs)
            .allowing(0.012)
            .is(equation.0[day][0], &format!("in S on day {day}"))
            .is_not(faster.0[day][0]);
    }
}

#[test]
fn short_ranges_keep_an_outbreak_below_that_of_a_mixed_town() {
    let model = open("town-seir", &format!("{LARGE_TOWN}; steps=90; visit_range=150; errand_range=150"));
    let runs = runs(&model, 8);
    let mixed = Course::of_town(0.4, crowds(&model));
    let peak = Estimate::mean(runs.iter().map(|run| f64::from(run.figures.peak) / AGENTS));
    Estimate::new(mixed.peak().1, 0.0).exceeds(peak, "peak, mixed and within 150 m");
    let attack_rate = Estimate::mean(runs.iter().map(|run| run.figures.attack_rate));
    Estimate::new(mixed.attack_rate(), 0.0).exceeds(attack_rate, "attack rate, mixed and within 150 m");
}
