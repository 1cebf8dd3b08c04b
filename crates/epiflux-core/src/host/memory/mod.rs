//! Asks the system how much memory is free.

mod cgroups;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::OnceLock;

use cgroups::Cgroup;
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use super::large_pages;

/// A thread's stack takes 2 MiB of addresses, and all stacks may have an eighth of a cap on them.
const CAP_FOR_EACH_THREAD: f64 = 16.0 * 1_048_576.0;
/// A heap takes 64 MiB of addresses, however little it holds.
const CAP_FOR_EACH_HEAP: f64 = 1e9;
/// For each cap on addresses: its name among a process's limits, that of its use, and how a message puts it.
const CAPS: [(&str, &str, &str); 2] =
    [("Max address space", "VmSize:", "under `ulimit -v`"), ("Max data size", "VmData:", "under `ulimit -d`")];

/// What one limit leaves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Room {
    pub bytes: f64,
    /// It follows "is free" in a message.
    pub limit: &'static str,
}

impl Room {
    fn new(bytes: f64, limit: &'static str) -> Self {
        Self { bytes: bytes.max(0.0), limit }
    }

    pub fn least(self, other: Self) -> Self {
        if other.bytes < self.bytes { other } else { self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Free {
    /// For memory that is written to. Infinite if the system does not tell.
    pub pages: Room,
    /// For all that is reserved, if a cap on that is known.
    pub addresses: Option<Room>,
}

/// `given` is a further limit on this process.
pub(crate) fn free(given: Option<u64>) -> Free {
    static CGROUPS: OnceLock<Vec<Cgroup>> = OnceLock::new();
    let root = Path::new("/");
    let mut system = System::new();
    system.refresh_memory();
    let machine = match system.available_memory() {
        0 => f64::INFINITY,
        available => (available + system.free_swap()) as f64,
    };
    free_under(root, CGROUPS.get_or_init(|| Cgroup::own_and_above(root)), machine, given)
}

/// `root` holds Linux's `proc` and `sys`. A file that is not there sets no limit.
fn free_under(root: &Path, cgroups: &[Cgroup], machine: f64, given: Option<u64>) -> Free {
    let status = text(&root.join("proc/self/status"));
    let used = |name| number_after(&status, name).map(|kibibytes| kibibytes * 1024.0);
    let mut pages = Room::new(machine, "on this machine");
    for cgroup in cgroups {
        pages = pages.least(Room::new(cgroup.free(pages.bytes), "under the limit of this job or container"));
    }
    if let Some(given) = given {
        let resident = used("VmRSS:").unwrap_or_else(resident_elsewhere);
        pages = pages.least(Room::new(given as f64 - resident, "under the limit of this worker"));
    }
    let addresses = caps(root).filter_map(|(cap, name, limit)| Some(Room::new(cap - used(name)?, limit)));
    Free { pages, addresses: addresses.reduce(Room::least) }
}

/// The bytes of this process, on a system with no `/proc`.
fn resident_elsewhere() -> f64 {
    let Ok(own) = sysinfo::get_current_pid() else { return 0.0 };
    let mut system = System::new();
    let memory = ProcessRefreshKind::nothing().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, memory);
    system.process(own).map_or(0.0, |process| process.memory() as f64)
}

/// Those of [`CAPS`] that are set, with their bytes in place of their names.
fn caps(root: &Path) -> impl Iterator<Item = (f64, &'static str, &'static str)> + use<> {
    let limits = text(&root.join("proc/self/limits"));
    CAPS.into_iter().filter_map(move |(name, used, limit)| Some((number_after(&limits, name)?, used, limit)))
}

pub(crate) fn caps_addresses() -> bool {
    caps(Path::new("/")).next().is_some()
}

/// Keeps threads from using up a cap on addresses, and gives the most that there is room for.
pub(crate) fn fit_threads() -> usize {
    static MOST: OnceLock<usize> = OnceLock::new();
    *MOST.get_or_init(|| {
        let Some(cap) = caps(Path::new("/")).map(|(cap, ..)| cap).reduce(f64::min) else { return usize::MAX };
        large_pages::share_heaps((cap / CAP_FOR_EACH_HEAP) as usize);
        ((cap / CAP_FOR_EACH_THREAD) as usize).max(1)
    })
}

/// Empty if the file cannot be read.
fn text(path: &Path) -> String {
    String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).into_owned()
}

/// The first word after `name` in the line that starts with it, unless that is no number, as "unlimited" is not.
fn number_after(text: &str, name: &str) -> Option<f64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}
