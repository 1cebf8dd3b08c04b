//! Linux's control groups, by which Slurm, systemd and containers limit memory.

use std::path::{Component, Path, PathBuf};

use super::{number_after, text};

/// The names that one version gives to its files and counts.
#[derive(Debug)]
struct Version {
    limits: &'static [&'static str],
    used: &'static str,
    /// In `memory.stat`: the parts of what is used that give way when memory is wanted.
    caches: &'static [&'static str],
}

const V1: Version = Version {
    limits: &["memory.limit_in_bytes"],
    used: "memory.usage_in_bytes",
    caches: &["total_active_file ", "total_inactive_file "],
};
/// Past `memory.high` a process is not killed, but it all but stops.
const V2: Version = Version {
    limits: &["memory.max", "memory.high"],
    used: "memory.current",
    caches: &["active_file ", "inactive_file ", "slab_reclaimable "],
};

#[derive(Debug)]
pub(super) struct Cgroup {
    folder: PathBuf,
    version: &'static Version,
    /// The least limit of the groups above, which a container cannot see. Only version 1 tells it.
    inherited: f64,
}

impl Cgroup {
    /// The process's own group, and each above it that is mounted.
    pub fn own_and_above(root: &Path) -> Vec<Self> {
        let memberships = text(&root.join("proc/self/cgroup"));
        let mut groups = Vec::new();
        for mount in text(&root.join("proc/self/mountinfo")).lines().filter_map(Mount::parse) {
            let Some(own) = mount.own_group(&memberships) else { continue };
            let top = root.join(mount.point.trim_start_matches('/'));
            let stat = text(&top.join(own).join("memory.stat"));
            let inherited = number_after(&stat, "hierarchical_memory_limit ").unwrap_or(f64::INFINITY);
            groups.extend(own.ancestors().map(|group| Self {
                folder: top.join(group),
                version: if mount.is_v1 { &V1 } else { &V2 },
                inherited: if group == own { inherited } else { f64::INFINITY },
            }));
        }
        groups
    }

    /// The bytes that its limit leaves. Past `enough`, it does not trouble to add the caches.
    pub fn free(&self, enough: f64) -> f64 {
        let number = |file: &str| number_after(&text(&self.folder.join(file)), "");
        let limit = self.version.limits.iter().filter_map(|file| number(file)).fold(self.inherited, f64::min);
        // Version 1 writes "no limit" as a huge number.
        if limit > 1e18 {
            return f64::INFINITY;
        }
        let used = number(self.version.used).unwrap_or(0.0);
        if limit - used >= enough {
            return limit - used;
        }
        let stat = text(&self.folder.join("memory.stat"));
        let caches: f64 = self.version.caches.iter().filter_map(|name| number_after(&stat, name)).sum();
        limit - (used - caches).max(0.0)
    }
}

/// Where a tree of groups that may limit memory is mounted.
struct Mount {
    is_v1: bool,
    /// The group that shows at the mount point.
    top: String,
    point: String,
}

impl Mount {
    /// Reads a line of `mountinfo`, as in proc(5).
    fn parse(line: &str) -> Option<Self> {
        let (place, system) = line.split_once(" - ")?;
        let is_v1 = match system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => false,
            ["cgroup", _, options] if names_memory(options) => true,
            _ => return None,
        };
        let mut paths = place.split(' ').skip(3).map(|path| path.replace("\\040", " ").replace("\\134", "\\"));
        Some(Self { is_v1, top: paths.next()?, point: paths.next()? })
    }

    /// The path of the process's group from the mount point, if it lies under that.
    fn own_group<'a>(&self, memberships: &'a str) -> Option<&'a Path> {
        let path = memberships.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            if self.is_v1 { names_memory(controllers) } else { controllers.is_empty() }.then_some(path)
        })?;
        let below = Path::new(path).strip_prefix(&self.top).ok()?;
        below.components().all(|part| part != Component::ParentDir).then_some(below)
    }
}

fn names_memory(list: &str) -> bool {
    list.split(',').any(|name| name == "memory")
}
