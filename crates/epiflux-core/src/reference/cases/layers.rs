//! The layers of a random scenario, a town aside.

use super::{MOST_EDITS, Pools, Writer};

/// Above this, trying every pair of a well-mixed pool takes too long.
const LARGEST_POOL: u32 = 200;

impl Writer {
    fn grid(&mut self, cells: u32) {
        let square = cells.isqrt().max(1);
        let width = self.pick(&[square, square, square, 2, 1]).max(cells.div_ceil(u16::MAX.into()));
        let wrap = self.pick(&[true, false]);
        self.line(&format!("width = {width}\nheight = {}\nwrap = {wrap}", cells.div_ceil(width)));
        self.has_grid = true;
    }

    fn lattice(&mut self, topology: &str) {
        self.line(&format!("kind = \"lattice\"\ntopology = \"{topology}\""));
        self.has_lattice = true;
        let spare = self.pick(&[0, self.agents / 2]);
        self.grid(self.agents + spare + if self.family.edited { MOST_EDITS as u32 } else { 0 });
    }

    /// Gives a factor for the layer's chance that reads what only this kind knows.
    fn links(&mut self, layer: usize) -> &'static str {
        let agents = self.agents;
        let kind = self.below(if agents < 8 { 7 } else { 11 });
        match kind {
            0 => self
                .line(&format!("network = \"erdos_renyi({} * min(1, 0.5 + p))\"", (5.0 / f64::from(agents)).min(1.0))),
            1 => self.lattice("lattice4"),
            2 => self.lattice("lattice8"),
            3 => self.line("network = \"given_degrees(2 + 4 * p * band)\""),
            4 => self.line("kind = \"groups\"\nsize = \"8 + 8 * p\"\nby = \"band == 0\"\ndegree = 4"),
            5 => self.line("kind = \"groups\"\nsize = \"poisson(8)\"\nwho = \"band > 0\"\nrecalled = 3"),
            6 => self.line("kind = \"households\"\nsize = \"poisson(3 + 2 * p)\"\nage = \"60 * frailty\""),
            7 => self.line("network = \"watts_strogatz(4, 0.4 * p)\""),
            8 => self.line("network = \"barabasi_albert(3)\""),
            9 => self.line(&format!("network = \"edge_list('{agents}.csv', weight = 'weight')\"")),
            _ => self.line(&format!("network = \"recorded('{agents}.times', seconds = 3600)\"")),
        }
        if matches!(kind, 0 | 3..=8) && self.one_in(3) {
            self.key("redraw_every", |this| this.pick(&["1", "3"]).into());
        } else if !matches!(kind, 5 | 6 | 10) {
            self.editable.push((layer, kind == 9));
        }
        if matches!(kind, 0 | 3 | 7 | 8) && self.one_in(3) {
            self.line("breaking = \"0.6 * p\"");
            self.maybe_key(2, "forming", |_| "1 + 2 * p".into());
        }
        // A group's `recalled` has a meaning only where all of it meet.
        if kind != 5 && self.one_in(3) {
            self.key("meetings", Self::meetings);
        }
        self.grouped.extend(matches!(kind, 4..=6).then_some(layer));
        self.has_links = true;
        match kind {
            5 | 6 => " * min(1, 4 / group_size)",
            9 | 10 => " * weight / 4",
            _ => "",
        }
    }

    /// Gives whether the layer can take a `rate`.
    fn strangers(&mut self) -> bool {
        match self.below(5) {
            0 | 1 => self.line("kind = \"well-mixed\""),
            2 => self.lattice("mean-field"),
            3 => self.line("kind = \"well-mixed\"\npopularity = \"frailty + p * (band == 0)\""),
            _ => {
                self.line(
                    "matrix = [[1, 1, 0], [1, \"4 * p\", 1], [0, 1, 3]]\nby = \"min(2, band + shots)\"\nbands = 1",
                );
                return false;
            }
        }
        self.key("meetings", Self::meetings);
        true
    }

    pub(super) fn layer_with_partners(&mut self, layer: usize) {
        let (weight, takes_rate) = if self.one_in(4) { ("", self.strangers()) } else { (self.links(layer), true) };
        self.traceable.push(layer);
        self.key("turn", |this| this.pick(&["infectious", "susceptible", "both"]).into());
        let (key, size) = self.pick(&[
            ("chance", 0.4),
            ("chance", 1.0),
            ("chance", 0.2),
            ("rate", 0.6),
            ("rate", 2.0),
            ("rate", 25.0),
        ]);
        let (key, size) =
            if self.order == "sampled" || !takes_rate { ("chance", f64::min(size, 1.0)) } else { (key, size) };
        self.key(key, |this| format!("{size} * {}{weight}", this.pair_fraction()));
    }

    pub(super) fn pooled_layer(&mut self, layer: usize) {
        let mut crowd = self.agents;
        let mut is_traceable = true;
        match self.below(4) {
            0 if self.agents <= LARGEST_POOL => self.line("kind = \"well-mixed\""),
            1 if self.agents <= LARGEST_POOL => self.lattice("mean-field"),
            _ => {
                self.has_walkers = true;
                // Those who walk in during the step are recalled only as infectors, which a certain pool leaves to chance.
                is_traceable = self.family.pools != Pools::Certain || self.order != "shuffled";
                self.grouped.extend(is_traceable.then_some(layer));
                crowd = self.pick(&[3, 1, 6]);
                let moves = self.pick(&[8, 4]);
                self.line(&format!("kind = \"walkers\"\nmoves = {moves}"));
                self.grid(self.agents.div_ceil(crowd));
                self.maybe_key(2, "stay", Self::fraction);
            }
        }
        self.recalled(is_traceable.then_some(layer));
        self.pooled_strength(crowd);
    }

    /// A certain pool leaves the infector to chance, so there too few are recalled to hold any infection.
    pub(super) fn recalled(&mut self, traceable: Option<usize>) {
        let recalled = if self.family.pools == Pools::Certain { 0.9 } else { self.pick(&[10.0, 2.0, 0.5, 100.0]) };
        self.line(&format!("recalled = {recalled}"));
        self.traceable.extend(traceable);
    }

    /// `crowd` is the usual size of a group.
    pub(super) fn pooled_strength(&mut self, crowd: u32) {
        if self.family.pools == Pools::Certain {
            let conditions = [
                "source.band == target.band",
                "group_size % 2 == 0",
                "target.frailty < step / 20",
                "abs(source.frailty - target.frailty) < 0.1",
                "source.days_in_state > 1 and group_size > 2",
            ];
            // A chance is not certain once it is multiplied by a factor, and the sampled order takes no rate.
            if self.order == "sampled" {
                return self.line("chance = 0");
            }
            return self.key("rate", |this| format!("if({}, 1e30, 0)", this.formula(&conditions)));
        }
        let key = if self.order == "sampled" { "chance" } else { self.pick(&["chance", "rate"]) };
        let divisor = self.pick(&[crowd.to_string(), "group_size".into()]);
        self.key(key, |this| format!("min(1, 2 * {} / {divisor})", this.pair_fraction()));
    }
}
