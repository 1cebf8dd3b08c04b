//! A small, seeded stand-in for the fuzzer, which the workspace's tests run.

/// Each seed of `target` must be accepted. Damaged copies need not be, but must pass `check` without a panic.
pub fn replay(target: &str, copies: usize, check: fn(&[u8]) -> bool) {
    let mut state = 1_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    let folder = format!("{}/../../fuzz/seeds/{target}", env!("CARGO_MANIFEST_DIR"));
    let mut paths: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let mut outcomes = Vec::new();
    for path in paths {
        let seed = std::fs::read(&path).unwrap();
        assert!(check(&seed), "{} is refused", path.display());
        for _ in 0..copies {
            let mut bytes = seed.clone();
            let at = below(seed.len());
            let from = below(seed.len());
            let piece = &seed[from..seed.len().min(from + below(12))];
            match below(3) {
                0 => bytes[at] ^= 1 << below(8),
                1 => bytes[at] = seed[from],
                _ => drop(bytes.splice(at..seed.len().min(at + below(12)), piece.iter().copied())),
            }
            let outcome = std::panic::catch_unwind(|| check(&bytes));
            outcomes.push(outcome.unwrap_or_else(|_| panic!("on b\"{}\"", bytes.escape_ascii())));
        }
    }
    assert!(outcomes.contains(&true) && outcomes.contains(&false));
}
