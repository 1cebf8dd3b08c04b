//! Fits a scenario to counts of cases, by sequential approximate Bayesian computation.
//!
//! Each generation simulates values of the unknowns near the best of the last one, and keeps those whose counts come
//! within a tighter tolerance of the data. The result is a set of weighted [`Draws`].
//!
//! ```
//! use epiflux::fit::{Fit, Match, Options};
//! use epiflux::{Control, Scenario};
//!
//! let mut scenario = Scenario::open("mixing-seir")?;
//! scenario.set("num_agents", 500)?;
//! let mut options = Options::new(vec![Match::new("I", "ill")], vec![("beta".into(), "0.1:2".into())]);
//! (options.particles, options.simulations) = (100, 2000);
//! let fit = Fit::new(&scenario, "made-up.csv", b"day,ill\n5,14\n10,35\n15,75\n20,130\n", options)?;
//! let (low, high) = fit.run(&Control::default())?.marginals[0].interval;
//! assert!(0.3 < low && high < 1.2);
//! # Ok::<(), epiflux::Error>(())
//! ```

#[doc(inline)]
pub use epiflux_experiment::fit::{Draws, Fit, FittedSeries, Marginal, Match, Options, Period, Posterior, TimeUnit};
