"""Seeded networks for benchmarks: a cell table and a configuration of any size.

Sites of three sectors lie on a jittered grid, equally dense whatever their number, so a larger
network is a larger country. A tracking area is a square block of sites, and each MME serves a run
of tracking areas. The rows are shuffled, as nothing promises order in a real export.

    python3 bench/network.py CELLS MMES DIRECTORY
"""

import math
import pathlib
import random
import sys

CENTRE = (12.3, -1.6)
SITE_SPACING = 0.018  # degrees, about 2 km
SECTORS = 3
BLOCK = 10  # sites along the side of a tracking area
RADIUS = 1500  # metres
PLMN = ("001", "01")


class Network:
    def __init__(self, cells, mmes=1, seed=1):
        self.cells, self.mmes, self.seed = cells, mmes, seed
        self.side = math.ceil(math.sqrt(cells / SECTORS))
        # Small networks get smaller tracking areas, so that every MME has one.
        self.block = max(1, min(BLOCK, self.side // math.ceil(math.sqrt(2 * mmes))))
        self.blocks_across = math.ceil(self.side / self.block)
        self.tacs = max(map(self._tac, range(math.ceil(cells / SECTORS))))
        if self.tacs < mmes:
            raise ValueError(f"{cells} cells are too few for {mmes} MMEs")

    def _tac(self, site):
        row, column = divmod(site, self.side)
        return 1 + row // self.block * self.blocks_across + column // self.block

    def rows(self):
        """Yields (tac, eci, lat, lon, azimuth) for each cell."""
        generator = random.Random(self.seed)
        sites = list(range(math.ceil(self.cells / SECTORS)))
        generator.shuffle(sites)
        for site in sites:
            lat, lon = (
                centre + (place - self.side / 2 + generator.random()) * SITE_SPACING
                for centre, place in zip(CENTRE, divmod(site, self.side))
            )
            for sector in range(min(SECTORS, self.cells - site * SECTORS)):
                yield self._tac(site), (site + 1) * 256 + sector, lat, lon, sector * 360 // SECTORS

    def write_table(self, path, coverage=False):
        """With `coverage` the cells are sectors, without it positions."""
        with open(path, "w", encoding="ascii") as table:
            table.write("mcc,mnc,tac,eci,lat,lon" + (",radius,azimuth\n" if coverage else "\n"))
            for tac, eci, lat, lon, azimuth in self.rows():
                more = f",{RADIUS},{azimuth}" if coverage else ""
                table.write(f"{PLMN[0]},{PLMN[1]},{tac},{eci},{lat:.6f},{lon:.6f}{more}\n")

    def configuration(self, first_port=20000, cbc=""):
        """MME i listens on UDP port first_port + i of the loopback. `cbc` is more lines of [cbc]."""
        text = f"[cbc]\ncells = cells.csv\nstate = state\n{cbc}\n"
        for i in range(self.mmes):
            first, last = 1 + self.tacs * i // self.mmes, self.tacs * (i + 1) // self.mmes
            text += (
                f"\n[mme m{i + 1}]\naddress = 127.0.0.1\nudp_port = {first_port + i}\n"
                f"tacs = {first}-{last}\n"
            )
        return text

    def write(self, directory, coverage=False, **settings):
        """Writes cells.csv and cbc.conf, and returns the path of the latter."""
        directory = pathlib.Path(directory)
        directory.mkdir(parents=True, exist_ok=True)
        self.write_table(directory / "cells.csv", coverage)
        (directory / "cbc.conf").write_text(self.configuration(**settings), encoding="ascii")
        return directory / "cbc.conf"

    def polygon(self, cells, points=200):
        """A closed, wavy ring of (lat, lon) round the centre that holds about that many cells."""
        generator = random.Random(self.seed)
        waves = [(k, generator.uniform(0, math.tau)) for k in (2, 3, 5, 11, 23, 47, 311, 2003)]
        ring = []
        for i in range(points):
            angle = math.tau * i / points
            reach = 1 + sum(0.3 / k * math.sin(k * angle + phase) for k, phase in waves)
            ring.append((reach * math.sin(angle), reach * math.cos(angle)))
        return fit(ring + ring[:1], cells)


def fit(ring, cells):
    """Moves a closed ring to the centre, and scales it to hold about that many cells."""
    area = abs(sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(ring, ring[1:]))) / 2
    scale = SITE_SPACING * math.sqrt(cells / SECTORS / area)
    middle = [(min(axis) + max(axis)) / 2 for axis in zip(*ring)]
    return [tuple(CENTRE[i] + (point[i] - middle[i]) * scale for i in (0, 1)) for point in ring]


def cap_polygon(ring):
    """A ring in CAP's notation."""
    return " ".join(f"{lat:.6f},{lon:.6f}" for lat, lon in ring)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    print(Network(int(sys.argv[1]), int(sys.argv[2])).write(sys.argv[3]))
