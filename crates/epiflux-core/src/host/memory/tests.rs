//! Limits in made-up trees of `/proc` and `/sys`.

use super::*;

const MACHINE: f64 = 1e6;
const V2_MOUNT: &str =
    "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n";
const NO_LIMIT_V1: &str = "9223372036854771712\n";

fn free_with(files: &[(&str, &str)], given: Option<u64>) -> Free {
    let root = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = root.path().join(name.replace("CG", "sys/fs/cgroup"));
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    free_under(root.path(), &Cgroup::own_and_above(root.path()), MACHINE, given)
}

#[test]
fn with_no_files_the_machine_is_the_limit() {
    assert_eq!(free_with(&[], None), Free { pages: Room::new(MACHINE, "on this machine"), addresses: None });
}

#[test]
fn the_least_room_from_the_own_group_upward_counts_and_caches_give_way() {
    let job = [
        ("proc/self/mountinfo", V2_MOUNT),
        ("proc/self/cgroup", "0::/slurm/job_7/step_0\n"),
        ("CG/slurm/job_7/step_0/memory.max", "max\n"),
        ("CG/slurm/job_7/step_0/memory.current", "1000\n"),
        ("CG/slurm/job_7/memory.max", "9000\n"),
        ("CG/slurm/job_7/memory.current", "8000\n"),
        ("CG/slurm/job_7/memory.stat", "anon 1900\nfile 6000\nshmem 1000\ninactive_file 3000\nactive_file 2000\n"),
        ("CG/slurm/job_8/memory.max", "10\n"),
    ];
    let with = |more: &[(&str, &str)]| free_with(&[&job, more].concat(), None).pages;
    assert_eq!(with(&[]), Room::new(6000.0, "under the limit of this job or container"));
    // A greater limit leaves less, because other jobs use it too.
    assert_eq!(with(&[("CG/slurm/memory.max", "50000\n"), ("CG/slurm/memory.current", "48000\n")]).bytes, 2000.0);
    assert_eq!(with(&[("CG/slurm/job_7/step_0/memory.high", "1500\n")]).bytes, 500.0);
    assert_eq!(with(&[("CG/slurm/job_7/step_0/memory.max", "900\n")]).bytes, 0.0);
}

#[test]
fn version_1_is_read_beside_an_empty_version_2() {
    let mounts = "30 22 0:26 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n\
        31 22 0:27 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n\
        32 22 0:28 / /sys/fs/cgroup/my\\040memory rw - cgroup cgroup rw,blkio,memory\n";
    let files = [
        ("proc/self/mountinfo", mounts),
        ("proc/self/cgroup", "5:cpu:/other\n4:blkio,memory:/job:7/task\n0::/\n"),
        ("CG/my memory/memory.limit_in_bytes", NO_LIMIT_V1),
        ("CG/my memory/other/memory.limit_in_bytes", "10\n"),
        ("CG/my memory/job:7/task/memory.limit_in_bytes", NO_LIMIT_V1),
        ("CG/my memory/job:7/memory.limit_in_bytes", "9000\n"),
        ("CG/my memory/job:7/memory.usage_in_bytes", "5000\n"),
        ("CG/my memory/job:7/memory.stat", "inactive_file 1\ntotal_inactive_file 700\ntotal_active_file 300\n"),
    ];
    assert_eq!(free_with(&files, None).pages.bytes, 5000.0);
}

#[test]
fn a_container_sees_its_own_group_at_the_mount_point_and_inherits_a_limit() {
    let mut files = vec![
        ("proc/self/mountinfo", "32 22 0:28 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n"),
        ("proc/self/cgroup", "4:memory:/docker/abc\n"),
        ("CG/memory/memory.limit_in_bytes", "9000\n"),
        ("CG/memory/memory.usage_in_bytes", "1000\n"),
    ];
    assert_eq!(free_with(&files, None).pages.bytes, 8000.0);
    files.push(("CG/memory/memory.stat", "hierarchical_memory_limit 4000\n"));
    assert_eq!(free_with(&files, None).pages.bytes, 3000.0);
}

#[test]
fn each_limit_on_the_process_is_set_against_its_own_use() {
    let status = ("proc/self/status", "VmPeak:\t 900 kB\nVmSize:\t 500 kB\nVmRSS:\t 100 kB\nVmData:\t 200 kB\n");
    let capped = |data: &str, addresses: &str| {
        let limits =
            format!("Max data size   {data}   unlimited   bytes\nMax address space   {addresses}   9999999   bytes\n");
        free_with(&[status, ("proc/self/limits", &limits)], None).addresses
    };
    assert_eq!(capped("unlimited", "unlimited"), None);
    assert_eq!(capped("300000", "600000"), Some(Room::new(88_000.0, "under `ulimit -v`")));
    assert_eq!(capped("250000", "600000"), Some(Room::new(45_200.0, "under `ulimit -d`")));
    assert_eq!(free_with(&[status], Some(110_000)).pages, Room::new(7600.0, "under the limit of this worker"));
}
