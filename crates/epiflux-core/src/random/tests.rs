use super::*;
use crate::rows::LANES;

/// The chi-squared statistic of counts that should be equal, as a number of standard deviations.
fn unevenness(counts: &[u32]) -> f64 {
    let expected = f64::from(counts.iter().sum::<u32>()) / counts.len() as f64;
    let statistic: f64 = counts.iter().map(|&count| (f64::from(count) - expected).powi(2) / expected).sum();
    let freedom = counts.len() as f64 - 1.0;
    (statistic - freedom) / (2.0 * freedom).sqrt()
}

/// How far the top bits of draws `n`, `n + gap` and `n + 2 gap` are from being jointly uniform.
fn dependence(draw: impl Fn(u32) -> u32, gap: u32) -> f64 {
    let mut counts = vec![0; 1 << 12];
    for start in (0..200_000).map(|index| index * 3 * gap) {
        counts[(0..3).fold(0, |cell, step| cell << 4 | (draw(start + step * gap) >> 27) as usize)] += 1;
    }
    unevenness(&counts)
}

#[test]
fn neighbours_along_each_part_of_a_key_are_independent() {
    let salt = Salt::of("decision");
    let draw = |seed: u32, replicate: u32, name: u32, agent: u32, age: u32, lane: u32| {
        Key::of_run(seed.into(), replicate.into())
            .child(agent.into())
            .aged(age)
            .salted(salt.numbered(name as usize))
            .draw(lane)
    };
    for part in 0..6 {
        for gap in [1, 2, 256] {
            let along = |value: u32| {
                let at = |index| if index == part { value } else { 1 };
                draw(at(0), at(1), at(2), at(3), at(4), at(5))
            };
            assert!(dependence(along, gap).abs() < 4.5, "part {part}, gap {gap}: {}", dependence(along, gap));
        }
    }
    // The first few lanes and names of many keys are what a run really uses.
    assert!(dependence(|index| draw(1, 0, 0, index / 3, 1, index % 3), 1).abs() < 4.5);
    assert!(dependence(|index| draw(1, 0, index % 3, index / 3, 1, 0), 1).abs() < 4.5);
    assert!(dependence(|index| draw(1, 0, 0, index / 3, index % 3, 0), 1).abs() < 4.5);
    assert!(dependence(|index| draw(1, 0, 0, index / 3, index % 3, 2 - index % 3), 1).abs() < 4.5);
    // A sampled turn takes its agent from the key itself, and its other draws from the same key.
    let of_turn = |key: Key, which: u32| {
        if which == 0 { key.scaled(CERTAIN.into()) as u32 } else { key.salted(salt.numbered(which as usize)).draw(0) }
    };
    assert!(dependence(|index| of_turn(Key::of_run(1, 0).child((index / 3).into()), index % 3), 1).abs() < 4.5);
    assert!(dependence(|index| index.wrapping_mul(LANE_STRIDE) >> 1, 1) > 100.0, "the test must catch a bad generator");
}

#[test]
fn positions_put_five_agents_in_every_order_equally_often() {
    let mut counts = std::collections::BTreeMap::new();
    for step in 0..600_000 {
        let key = Key::of_run(1, 0).child(step);
        let mut agents = [0, 1, 2, 3, 4];
        agents.sort_by_key(|&agent| key.bits(agent));
        *counts.entry(agents).or_insert(0) += 1;
    }
    assert_eq!(counts.len(), 120);
    assert!(unevenness(&counts.into_values().collect::<Vec<u32>>()).abs() < 4.5);
}

#[test]
fn every_instruction_set_finds_what_a_plain_loop_finds() {
    let root = Key::of_run(7, 0);
    let salt = Salt::of("kernel");
    let keys: Vec<Key> = (0..1001).map(|row| root.child(row)).collect();
    let dense: Vec<u32> = (0..1001).map(|row| if row % 97 == 0 { 700 } else { row % 35 }).collect();
    let sparse: Vec<u32> = dense.iter().enumerate().map(|(row, &count)| if row % 5 == 0 { count } else { 0 }).collect();
    let thresholds: Vec<u32> =
        (0..1001).map(|row| [0, 1, CERTAIN / 20, CERTAIN / 2, CERTAIN - 1, CERTAIN][row % 6]).collect();
    let tally = Tally::sampling(&Sampler::Poisson { mean: 3.0 }, salt).unwrap();
    for vectors in Vectors::available() {
        let mut found = Successes::default();
        for trials in [&dense[..], &sparse, &dense[..17], &dense[1..2], &[]] {
            let rows = trials.len();
            found.find(vectors, &keys[..rows], salt, trials, &thresholds[..rows]);
            let all = (0..rows).flat_map(|row| (0..trials[row]).map(move |lane| (row, lane)));
            let expected: Vec<_> =
                all.filter(|&(row, lane)| keys[row].salted(salt).draw(lane) < thresholds[row]).collect();
            let mut listed: Vec<_> =
                found.rows().iter().zip(found.lanes()).map(|(&row, &lane)| (row as usize, lane)).collect();
            listed.sort_unstable();
            assert_eq!(listed, expected, "{}", vectors.name());
        }

        for sampler in FORMS.iter().flat_map(|form| [(0.3, 0.4), (2.0, 3.0)].map(|(a, b)| form.sampler(a, b))).flatten()
        {
            for keys in keys.chunks(LANES) {
                let values = &mut [0.0; LANES][..keys.len()];
                sampler.sample_all(vectors, keys, salt, values);
                assert!(
                    keys.iter().map(|key| sampler.sample(key.salted(salt))).eq(values.iter().copied()),
                    "{sampler:?}"
                );
            }
        }

        let mut flags = vec![1; 1001];
        let mut counts = vec![0; 1001];
        vectors.flag_below(&keys, salt, 2, CERTAIN / 3, 4, &mut flags);
        vectors.tally(&tally, &keys, salt, &mut counts);
        let marked: Vec<u32> = (0..1001).filter(|&row| flags[row as usize] == 5).collect();
        assert_eq!(vectors.flagged(&flags, 6, &mut Vec::new()), marked);
        for (row, key) in keys.iter().map(|key| key.salted(salt)).enumerate() {
            assert_eq!(flags[row], if key.draw(2) < CERTAIN / 3 { 5 } else { 1 });
            assert_eq!(f64::from(counts[row]), Sampler::Poisson { mean: 3.0 }.sample(key.salted(salt)));
            assert_eq!(counts[row], tally.count(key));
        }
    }
}

#[test]
fn a_tally_rounds_as_fair_rounding_does() {
    for value in [0.0, 0.3, 1.0, 2.999_999_999_999_999_6, 7.5] {
        let keys = || (0..20_000).map(|index| Key::of_run(3, index));
        assert!(keys().all(|key| Tally::rounding(value).count(key) == round_fairly(value, key)));
        let mean = keys().map(|key| f64::from(round_fairly(value, key))).sum::<f64>() / 20_000.0;
        assert!((mean - value).abs() < 4.5 * 0.5 / 20_000_f64.sqrt(), "{value}: {mean}");
    }
}
