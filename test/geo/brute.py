"""Holds cellmap against brute force: brute.py FIRST_SEED SCENES.

The border of the area is strewn with points. A cell must be selected if one of them lies in its
coverage or its coverage starts in the area, and must not be if none comes within a step of it.
The few cells in between are not judged.
"""

import json
import random
import subprocess
import sys
from math import asin, degrees

from plane import EARTH, bearing, cap_polygon, distance, edges, inside, rim, star, travel, wrap

PLACES = [(46, 14), (-17, 180), (78, 15), (0, 0), (-55, -70), (68, -179.9)]
CELLS = 150


def strew(ring, step):
    points = []
    for a, b in edges(ring):
        count = int(1.5 * distance(a, b) / step) + 1
        points += [tuple(p + (q - p) * i / count for p, q in zip(a, b)) for i in range(count)]
    return points


class Area:
    def __init__(self, generator, centre, size):
        def somewhere():
            return travel(centre, generator.uniform(0, 360), generator.uniform(0, size))

        self.step = size / 80
        self.ring = star(generator, centre, size, generator.randint(4, 24))
        self.circle = somewhere(), round(generator.uniform(0.1, 0.4) * size)
        # On the outline, so that the circle is never an island within it.
        self.holes = [star(generator, self.ring[0], size / 2, 6)] * (generator.random() < 0.5)
        outline = strew(self.ring, self.step) + rim(*self.circle, self.step)
        self.border = [point for point in outline if not self.in_hole(point)]
        for hole in self.holes:
            self.border += filter(self.in_shape, strew(hole, self.step))

    def in_hole(self, point):
        return any(inside(point, hole) for hole in self.holes)

    def in_shape(self, point):
        return inside(point, self.ring) or distance(point, self.circle[0]) <= self.circle[1]

    def holds(self, point):
        return self.in_shape(point) and not self.in_hole(point)

    def options(self):
        (lat, lon), radius = self.circle
        options = [f"--polygon={cap_polygon(self.ring)}", f"--circle={lat:.7f},{lon:.7f},{radius / 1000}"]
        return options + [f"--hole={cap_polygon(hole)}" for hole in self.holes]


class Cell:
    def __init__(self, generator, centre, size):
        kind = generator.choice(["point", "circle", "sector", "sector", "polygon"])
        self.at = travel(centre, generator.uniform(0, 360), generator.uniform(0, 1.5 * size))
        self.radius = 0 if kind == "point" else round(generator.uniform(0.02, 0.5) * size)
        self.azimuth = generator.randrange(360)
        self.width = generator.choice([30, 65, 120, 250]) if kind == "sector" else 360
        self.ring = star(generator, self.at, self.radius, 5) if kind == "polygon" else None

    def row(self):
        polygon = cap_polygon(self.ring) if self.ring else ""
        return f'{self.at[0]:.7f},{wrap(self.at[1]):.7f},{self.radius},{self.azimuth},{self.width},"{polygon}"'

    def covers(self, point, slack):
        far = distance(self.at, point)
        if far <= slack or far > self.radius + slack:
            return far <= slack
        off = abs(wrap(bearing(self.at, point) - self.azimuth))
        return off <= self.width / 2 + degrees(asin(slack / far))

    def verdict(self, area):
        """True, False, or None where it is too close to call."""
        slack = 1.5 * area.step
        reach = self.radius + slack
        # The latitude alone rules out most points, and costs less than the distance.
        band = 1.001 * degrees(reach / EARTH)
        near = [point for point in area.border
                if abs(point[0] - self.at[0]) <= band and distance(self.at, point) <= reach]
        if self.ring:
            if area.holds(self.ring[0]) or any(inside(point, self.ring) for point in near):
                return True
            own = strew(self.ring, area.step) if near else []
            return None if any(distance(a, b) < slack for a in own for b in near) else False
        if area.holds(self.at) or any(self.covers(point, 0) for point in near):
            return True
        return None if any(self.covers(point, slack) for point in near) else False


def judge(seed):
    generator = random.Random(seed)
    centre, size = PLACES[seed % len(PLACES)], generator.choice([800, 5000, 40000, 300000])
    area = Area(generator, centre, size)
    cells = [Cell(generator, centre, size) for _ in range(CELLS)]
    table = "eci,lat,lon,radius,azimuth,beamwidth,polygon\n"
    table += "".join(f"{number},{cell.row()}\n" for number, cell in enumerate(cells))
    result = subprocess.run(["cellmap", "--cells=-", "--plmn=001-01", *area.options()],
                            input=table, text=True, stdout=subprocess.PIPE, check=True)
    selected = json.loads(result.stdout)["infos"][0]["groups"][0]["cells"]
    verdicts = [cell.verdict(area) for cell in cells]
    for number, verdict in enumerate(verdicts):
        if verdict is not None and verdict != (f"001-01-{number}" in selected):
            sys.exit(f"seed {seed}: {cells[number].row()} should be {verdict} for {area.options()}")
    return verdicts


if __name__ == "__main__":
    first, scenes = map(int, sys.argv[1:])
    results = [verdict for seed in range(first, first + scenes) for verdict in judge(seed)]
    counts = {verdict: results.count(verdict) for verdict in (True, False, None)}
    if counts[None] > len(results) / 20 or min(counts[True], counts[False]) < len(results) / 5:
        sys.exit(f"the scenes prove too little: {counts}")
    print(f"{scenes} scenes agree: {counts}")
