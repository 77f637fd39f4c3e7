"""Selection by polygon: cellmap side by side with SpatiaLite and its spatial index.

    run.py CELLMAP DIRECTORY

Both are timed as whole processes that write their cells to a file, in turns, with warm caches and
with their indexes built beforehand. They must select the same cells. The polygon of 41,009 points
is that of $CORPUS/cap/wmo-burkina-41009-points.xml, as it stands, or else a generated one.
"""

import json
import os
import pathlib
import re
import shutil
import statistics
import subprocess
import sys
import time

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parent.parent))
from network import Network, cap_polygon  # noqa: E402

ROUNDS = int(os.environ.get("BENCH_ROUNDS", 11))
CELLS, SELECTED, FEW, MANY_POINTS = 1_000_000, 100_000, 100, 41_009

SPATIALITE_LOAD = """
.load mod_spatialite
select InitSpatialMetadata(1, 'WGS84');
create table cells (mcc text, mnc text, tac int, eci int, lat real, lon real);
.import --csv --skip 1 cells.csv cells
select AddGeometryColumn('cells', 'place', 4326, 'POINT', 'XY');
update cells set place = MakePoint(lon, lat, 4326);
select CreateSpatialIndex('cells', 'place');
"""

SPATIALITE_QUERY = """
.load mod_spatialite
with area(shape) as materialized (select GeomFromText('POLYGON(({wkt}))', 4326))
select tac, eci from area, cells where ST_Intersects(shape, place) and cells.rowid in
    (select rowid from SpatialIndex where f_table_name = 'cells' and search_frame = shape);
"""


class Case:
    """A command that reads one file and writes another."""

    def __init__(self, name, command, directory, text):
        self.name, self.command, self.wall, self.cpu = name, command, [], []
        stem = directory / re.sub(r"\W+", "-", name)
        self.input, self.output = stem.with_suffix(".in"), stem.with_suffix(".out")
        self.input.write_text(text, encoding="utf-8")

    def run(self):
        with open(self.input, "rb") as source, open(self.output, "wb") as sink:
            start = time.perf_counter()
            child = subprocess.Popen(self.command, stdin=source, stdout=sink)
            _, status, usage = os.wait4(child.pid, 0)
            self.wall.append((time.perf_counter() - start) * 1000)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode != 0:
            sys.exit(f"{self.name}: exit status {child.returncode}")
        self.cpu.append((usage.ru_utime + usage.ru_stime) * 1000)

    def cells(self):
        text = self.output.read_text(encoding="utf-8")
        if not text.startswith("{"):
            return {int(line.split("|")[1]) for line in text.splitlines()}
        groups = json.loads(text)["infos"][0]["groups"]
        return {int(cell.split("-")[2]) for group in groups for cell in group["cells"]}


def large_polygon(network):
    path = pathlib.Path(os.environ.get("CORPUS", ""), "cap/wmo-burkina-41009-points.xml")
    if path.is_file():
        return "Burkina Faso", re.search(r"polygon>([^<]+)<", path.read_text(encoding="utf-8"))[1]
    return "generated", cap_polygon(network.polygon(SELECTED, MANY_POINTS))


def spatialite_case(directory, polygon):
    database = directory / "cells.sqlite"
    subprocess.run(["sqlite3", "-bail", database.name], input=SPATIALITE_LOAD, text=True,
                   cwd=directory, stdout=subprocess.DEVNULL, check=True)
    wkt = ",".join(" ".join(reversed(pair.split(","))) for pair in polygon.split())
    return Case("SpatiaLite, 200 points", ["sqlite3", "-bail", database], directory,
                SPATIALITE_QUERY.format(wkt=wkt))


def make_cases(cellmap, directory):
    def case(name, configuration, polygon):
        record = {"action": "start", "infos": [{"areas": [{"polygons": [polygon]}]}]}
        return Case(name, [cellmap, "-q", "-c", configuration], directory, json.dumps(record) + "\n")

    large, small = Network(CELLS, 50), Network(1000, 1)
    positions = large.write(directory / "positions")
    sectors = large.write(directory / "sectors", coverage=True)
    polygon, few = cap_polygon(large.polygon(SELECTED)), cap_polygon(large.polygon(FEW, 20))
    origin, many_points = large_polygon(large)
    return [
        spatialite_case(directory / "positions", polygon),
        case("cellmap, 200 points", positions, polygon),
        case(f"cellmap, 41,009 points ({origin})", positions, many_points),
        case("cellmap, 200 points, sectors", sectors, polygon),
        case("cellmap, a village of 1,000,000", positions, few),
        case("cellmap, a village of 1,000", small.write(directory / "small"), few),
    ]


def report(cases):
    print(f"{'':40}{'cells':>8}{'median ms':>11}{'quartiles':>17}{'CPU ms':>9}{'first run':>11}")
    for case in cases:
        first, case.wall, case.cpu = case.wall[0], case.wall[1:], case.cpu[1:]
        low, middle, high = statistics.quantiles(case.wall, n=4)
        print(f"{case.name:40}{len(case.cells()):8}{middle:11.1f}{f'{low:.1f} to {high:.1f}':>17}"
              f"{statistics.median(case.cpu):9.1f}{first:11.0f}")

    peer, plain, intricate, _, of_many, of_few = cases
    per_cell = len(plain.cells()) / len(intricate.cells())
    print("\nThe first run of cellmap on a table compiles its index, and is not in the median.")
    for text, slower, faster, factor in (
        ("SpatiaLite / cellmap (goal: 20 or more)", peer, plain, 1),
        ("41,009 / 200 points, per cell (goal: 3 or less)", intricate, plain, per_cell),
        ("1,000,000 / 1,000 cells (goal: 1.5 or less)", of_many, of_few, 1),
    ):
        wall = statistics.median(slower.wall) / statistics.median(faster.wall) * factor
        cpu = statistics.median(slower.cpu) / statistics.median(faster.cpu) * factor
        print(f"{text:50}{wall:6.2f}   by CPU time {cpu:.2f}")


def main(cellmap, directory):
    shutil.rmtree(directory, ignore_errors=True)
    cases = make_cases(cellmap, directory)
    for _ in range(ROUNDS + 1):
        for case in cases:
            case.run()
    # cellmap counts a cell within a centimetre of an edge as touching it.
    theirs, ours = cases[0].cells(), cases[1].cells()
    if not theirs <= ours or len(ours - theirs) > len(ours) // 10_000:
        sys.exit(f"SpatiaLite and cellmap differ in {len(theirs ^ ours)} cells")
    report(cases)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], pathlib.Path(sys.argv[2]))
