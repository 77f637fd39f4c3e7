"""Whole alerts on networks of up to a million cells: run.py DIRECTORY.

The cases take turns, so that they share whatever else the machine is doing. mmesim runs on the
same machine, over UDP on loopback, and its work is in the times.
"""

import os
import pathlib
import runpy
import shutil
import sqlite3
import statistics
import subprocess
import sys
import time

BENCH = pathlib.Path(__file__).resolve().parent.parent
sys.path.insert(0, str(BENCH))
from lab import STAGES, Lab  # noqa: E402
from network import cap_polygon  # noqa: E402

ROUNDS = int(os.environ.get("BENCH_ROUNDS", 7))
QUICK = 5  # times as many rounds for what takes milliseconds
PAST_ALERTS = 100_000


class Alert:
    def __init__(self, name, lab, cells, points=200, indications=False):
        self.name, self.lab, self.indications, self.runs = name, lab, indications, []
        self.ring = cells and lab.network.polygon(cells, points)
        self.megabytes = lab.start_peak(self.ring, indications)

    def run(self):
        times, self.cells = self.lab.start(self.ring, self.indications)
        self.runs.append(times)

    def times(self, which=2):
        return [run[which] for run in self.runs]


class Floor:
    """Each process of an alert with --version, one after another, and its two durable commits."""

    name = "its processes with --version, 2 commits"

    def __init__(self, directory):
        self.runs, self.database = [], sqlite3.connect(directory / "floor.db", isolation_level=None)
        self.database.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE t (x)")

    def run(self):
        begin = time.time()
        for command in ["cbcctl", "cbcstate config"] + STAGES:
            subprocess.run([command.split()[0], "--version"], stdout=subprocess.DEVNULL, check=True)
        for _ in range(2):
            self.database.execute("INSERT INTO t VALUES (0)")
        self.runs.append((time.time() - begin) * 1000)

    def times(self):
        return self.runs


class Restarts:
    def __init__(self, lab, enbs):
        self.name, self.lab, self.enbs, self.runs = f"{enbs:,} eNBs restart, of 100,000 cells", lab, enbs, []

    def run(self):
        self.runs.append(self.lab.reload(self.enbs))

    def times(self):
        return self.runs


class SpatiaLite:
    name = "SpatiaLite's query for the same area"

    def __init__(self, alert):
        make = runpy.run_path(str(BENCH / "select/run.py"))["spatialite_case"]
        self.case = make(alert.lab.directory, cap_polygon(alert.ring))
        self.case.run()
        self.case.wall.clear()
        self.run = self.case.run

    def times(self):
        return self.case.wall


def median(case):
    return statistics.median(case.times())


def print_cases(cases):
    print(f"{'milliseconds, medians':46}{'cells':>8}{'first':>8}{'last':>8}{'report':>8}{'quartiles':>18}{'MB':>6}")
    for case in cases:
        low, middle, high = statistics.quantiles(case.times(), n=4)
        whole = isinstance(case, Alert)
        requests = (f"{case.cells:8}{statistics.median(case.times(0)):8.1f}{statistics.median(case.times(1)):8.1f}"
                    if whole else "")
        print(f"{case.name:46}{requests:24}{middle:8.1f}{f'{low:.1f} to {high:.1f}':>18}"
              + (f"{case.megabytes:6.0f}" if whole else ""))


def print_stages(alerts):
    print(f"\n{'each stage alone: ms / MB':26}" + "".join(f"{f'{alert.cells} cells':>18}" for alert in alerts))
    figures = [[alert.lab.stages(alert.ring) for _ in range(3)] for alert in alerts]
    for i, stage in enumerate(STAGES):
        print(f"{stage:26}" + "".join(
            f"{statistics.median(run[i][0] for run in runs):12.1f} /{max(run[i][1] for run in runs):4.0f}"
            for runs in figures))


def print_ratios(ratios):
    print()
    for text, goal, slower, faster in ratios:
        weighed = goal == 12 and isinstance(slower, Alert)
        memory = f"   memory {slower.megabytes / faster.megabytes:.1f}" if weighed else ""
        print(f"{f'{text} (goal: {goal} or less)':66}{median(slower) / median(faster):6.2f}{memory}")


def main(directory):
    shutil.rmtree(directory, ignore_errors=True)
    small, aged = Lab(directory / "small", 1000, 1), Lab(directory / "aged", 1000, 1)
    medium, large = Lab(directory / "medium", 100_000, 5), Lab(directory / "large", 1_000_000, 5)
    many = Lab(directory / "many", 1_000_000, 50)
    aged.add_past(aged.network.polygon(100, 20), PAST_ALERTS)
    quick = village, of_million, with_past, floor = [
        Alert("a village, of 1,000 cells, 1 MME", small, 100, 20),
        Alert("a village, of 1,000,000 cells, 50 MMEs", many, 100, 20),
        Alert(f"a village, after {PAST_ALERTS:,} alerts", aged, 100, 20),
        Floor(directory),
    ]
    slow = region, tenth, _, simple, intricate, wide_medium, wide_large, wide_many = [
        Alert("a region, of 1,000,000 cells, 50 MMEs", many, 100_000),
        Alert("a tenth of it", many, 10_000),
        Alert("the region, with indications", many, 100_000, indications=True),
        Alert("the tenth, by 4,000 points", many, 10_000, 4000),
        Alert("the tenth, by 40,000 points", many, 10_000, 40_000),
        Alert("network-wide, indications, 5 MMEs", medium, None, indications=True),
        Alert("network-wide, indications, 5 MMEs", large, None, indications=True),
        Alert("network-wide, indications, 50 MMEs", many, None, indications=True),
    ]
    peer = SpatiaLite(region)
    storms = few_restarts, many_restarts = [Restarts(medium, 300), Restarts(medium, 3000)]
    os.sync()
    for case in quick * ROUNDS * QUICK + (slow + [peer]) * ROUNDS + storms * ROUNDS:
        case.run()

    print_cases(quick + [region, peer] + slow[1:] + storms)
    print_stages([of_million, region, wide_many])
    print_ratios([
        ("a village: 1,000,000 / 1,000 cells", 1.5, of_million, village),
        (f"a village: {PAST_ALERTS:,} past alerts / none", 1.5, with_past, village),
        ("a village / its processes and commits", 3, of_million, floor),
        ("a region / SpatiaLite's query alone", 1, region, peer),
        ("ten times the cells of an area", 12, region, tenth),
        ("ten times the cells of the network", 12, wide_large, wide_medium),
        ("ten times the points", 12, intricate, simple),
        ("ten times the MMEs", 12, wide_many, wide_large),
        ("ten times the restarts", 12, many_restarts, few_restarts),
    ])
    print(f"largest process, network-wide on 1,000,000 cells (goal: 256 MB or less): "
          f"{wide_many.megabytes:.0f} MB; mmesim {many.simulator_peak():.0f} MB")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(pathlib.Path(sys.argv[1]))
