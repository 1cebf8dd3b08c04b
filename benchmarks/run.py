#!/usr/bin/env python3
"""Times epiflux against other simulators and against plain loops.

Ours and theirs alternate, because the speed of a machine drifts. Each time is the median of the rounds.
The first run installs the other simulators with pip and cargo, which takes some minutes. It needs Unix.
"""

import argparse
import csv
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

HERE = Path(__file__).resolve().parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", HERE.parent / "target")) / "release"
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "epiflux-benchmarks"
PLAIN = "a plain loop"
FLOOR = "a breadth-first search"
CITY = "num_agents=100000 initial_infected=100"
Figures = dict[str, float]


@dataclass(frozen=True)
class Workload:
    rival: str
    preset: str
    settings: str
    flags: str = ""


WORKLOADS = {
    "outbreak": Workload("ixa", "sir", "num_agents=1000000 initial_infected=100"),
    "spark": Workload("epiworld", "seirh", "num_agents=1000000", "--replicates 20 --same-world"),
    "ensemble": Workload("ixa", "sir", "num_agents=1000 initial_infected=100", "--replicates 1000 --same-world"),
    "mixing": Workload("Starsim", "mixing-seir", "num_agents=1000000 initial_infected=100"),
    "city": Workload("Covasim", "city-covid", CITY, "--steps 120"),
    "city-traced": Workload("Covasim", "city-covid", f"{CITY} test_prob=0.1 trace_prob=0.5", "--steps 120"),
    "lattice": Workload(PLAIN, "lattice-sirs", "width=500 height=500"),
    "lattice-endemic": Workload(
        PLAIN, "lattice-sirs", "width=500 height=500 initial_infected=2500 beta_sd=0.1 season_amplitude=0.3"
    ),
    "walkers": Workload(PLAIN, "grid-sirdv", "num_agents=200000 width=45 height=45"),
    "town": Workload(PLAIN, "town-seir", "num_agents=5000", "--replicates 50"),
    "floor": Workload(FLOOR, "sir", "num_agents=1000000 initial_infected=100"),
}


def ours(workload: Workload, threads: int = 1, binary: Path = TARGET / "epiflux") -> Figures:
    """One run of the ordinary command: its times, its peak memory and the share that left S."""
    with tempfile.TemporaryDirectory() as folder:
        counts, timing = Path(folder, "counts.csv"), Path(folder, "timing.json")
        command = [str(binary), "run", workload.preset, *workload.flags.split()]
        command += [f"--set={setting}" for setting in workload.settings.split()]
        command += [f"--threads={threads}", f"--out={counts}", f"--timing={timing}"]
        started = time.perf_counter()
        process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        whole = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            sys.exit(f"failed: {' '.join(command)}")
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        times = json.loads(timing.read_text())
        return {**times, "whole_seconds": whole, "peak_bytes": peak, "left_s": share_out_of_s(counts)}


def share_out_of_s(counts: Path) -> float:
    """The share of agents who are not in S at the end, over all replicates."""
    with counts.open(newline="") as file:
        last_rows = {row.pop("replicate"): row for row in csv.DictReader(file)}
    rows = [{name: int(count) for name, count in row.items() if name[0].isupper()} for row in last_rows.values()]
    return 1 - sum(row["S"] for row in rows) / sum(sum(row.values()) for row in rows)


def theirs(name: str, workload: Workload) -> Figures:
    if workload.rival in (PLAIN, FLOOR):
        flags = [f"replicates={count}" for count in workload.flags.split()[1:]]
        command = [str(TARGET / "examples/plain"), workload.preset, *workload.settings.split(), *flags]
    else:
        command = [str(install_peers()), str(HERE / "peers/workloads.py"), name]
    one_thread = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"], "1")
    quiet = {"MPLBACKEND": "agg", "STARSIM_INSTALL_FONTS": "0", "PYTHONDONTWRITEBYTECODE": "1"}
    output = subprocess.check_output(command, env={**os.environ, **one_thread, **quiet}, text=True)
    figures: Figures = json.loads(output.splitlines()[-1])
    return figures


def install_peers() -> Path:
    """The Python that has the other simulators. ixa gets the best settings for this processor."""
    python = CACHE / "venv/bin/python"
    if not (CACHE / "ready").exists():
        subprocess.run([sys.executable, "-m", "venv", CACHE / "venv"], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "-r", HERE / "peers/requirements.txt"], check=True)
        shutil.copytree(HERE / "peers/ixa", CACHE / "ixa", dirs_exist_ok=True)
        native = {**os.environ, "RUSTFLAGS": "-C target-cpu=native", "CARGO_TARGET_DIR": str(CACHE / "ixa/target")}
        subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=CACHE / "ixa", env=native, check=True)
        (CACHE / "ready").touch()
    return python


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.split(":")[1].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor())


def race(names: list[str], rounds: int, flags: str) -> None:
    print("| Workload | Against | Theirs | Ours | Speed-up | Left S, theirs | Left S, ours |\n" + "|---" * 7 + "|")
    for name in names:
        workload = WORKLOADS[name]
        own_workload = replace(workload, flags=f"{workload.flags} {flags}")
        runs = [(theirs(name, workload), ours(own_workload)) for _ in range(rounds)]
        rival, own = (median(run[side]["simulate_seconds"] for run in runs) for side in (0, 1))
        shares = f"{runs[0][0]['left_s']:.4f} | {runs[0][1]['left_s']:.4f}"
        print(
            f"| {name} | {workload.rival} | {rival:.3f} s | {own:.3f} s | {rival / own:.2f}x | {shares} |", flush=True
        )


def race_own_build(names: list[str], rounds: int, flags: str, other: Path) -> None:
    """This build's time over that of another, as the median of the ratios within each round."""
    print("| Workload | The other build | This one | Ratio | Ratio of set-up | Ratio of memory |\n" + "|---" * 6 + "|")
    for name in names:
        workload = replace(WORKLOADS[name], flags=f"{WORKLOADS[name].flags} {flags}")
        runs = [(ours(workload, binary=other), ours(workload)) for _ in range(rounds)]
        times = (median(run[side]["simulate_seconds"] for run in runs) for side in (0, 1))
        figures = ("simulate_seconds", "setup_seconds", "peak_bytes")
        ratios = (median(new[figure] / old[figure] for old, new in runs) for figure in figures)
        cells = [name, *(f"{seconds:.4f} s" for seconds in times), *(f"{ratio:.3f}" for ratio in ratios)]
        print(f"| {' | '.join(cells)} |", flush=True)


def build() -> None:
    command = ["cargo", "build", "--quiet", "--release", "--bins", "--example=plain"]
    subprocess.run([*command, "--package=epiflux-cli", "--package=epiflux-benchmarks"], cwd=HERE.parent, check=True)
    print(f"{processor()}, {os.cpu_count()} cores\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(WORKLOADS)}; all by default")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--vectors", help="ours with these instructions: off, avx2 or avx512")
    parser.add_argument("--against", type=Path, metavar="EPIFLUX", help="race another build of the command instead")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(WORKLOADS):
        parser.error(f"there is no workload {unknown.pop()}")
    build()
    flags = f"--vectors={arguments.vectors}" if arguments.vectors else ""
    names = arguments.names or list(WORKLOADS)
    if arguments.against:
        race_own_build(names, arguments.rounds, flags, arguments.against)
    else:
        race(names, arguments.rounds, flags)


if __name__ == "__main__":
    main()
