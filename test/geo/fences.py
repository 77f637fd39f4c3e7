"""Judges fences with a decoder of its own: fences.py FIRST_SEED SCENES, or fences.py CAP_FILE...

Each fence must keep the limits and enclose its area, by this judge and by fence_encloses().
"""

import json
import random
import re
import subprocess
import sys
from pathlib import Path

from plane import cap_polygon, distance, edges, inside, rim, star, travel, wrap

PLACES = [(46, 14), (-17, 180), (70, 25), (0, 0), (-35, -70)]
SAMPLES = 400  # points of an area that are tried; fence_encloses() tries every edge
# One cell that hears of everything, as an alert without a cell is refused.
TABLE = 'mcc,mnc,eci,polygon\n1,1,1,"-90,-180 90,-180 90,180 -90,180"\n'


def decode(octets):
    polygons, circles = [], []
    while octets:
        tag, length = octets[0] >> 4, (octets[0] & 15) << 6 | octets[1] >> 2
        bits = "".join(f"{octet:08b}" for octet in octets[2:length])
        points = [
            (int(bits[i : i + 22], 2) * 180 / 2**22 - 90, int(bits[i + 22 : i + 44], 2) * 360 / 2**22 - 180)
            for i in range(0, len(bits) - 43, 44)
        ]
        if tag == 2:
            assert points[0] == points[-1] and len(points) >= 4, "a polygon is not closed"
            polygons.append([(lat, wrap(lon, points[0][1])) for lat, lon in points])
        else:
            assert tag == 3 and length == 10, "unknown element"
            circles.append((points[0], int(bits[44:], 2) * 1000 / 64))
        octets = octets[length:]
    return polygons, circles


def outline(area):
    """The corners, the middles of the edges, and points on the circles."""
    points = []
    for text in area["polygons"]:
        ring = [tuple(map(float, pair.split(",")[:2])) for pair in text.split()]
        points += ring + [((a[0] + b[0]) / 2, (a[1] + wrap(b[1], a[1])) / 2) for a, b in edges(ring)]
    for text in area["circles"]:
        lat, lon, km = map(float, re.split("[ ,]", text))
        points += rim((lat, lon), km * 1000 - 0.2, km * 100)
    return points


def judge(name, area, info, added):
    polygons, circles = decode(bytes.fromhex(info["warning_area_coordinates"]))
    assert len(polygons) + len(circles) <= 10, f"{name}: too many shapes"
    assert sum(map(len, polygons)) + len(circles) <= 100, f"{name}: too many points"
    points = outline(area)
    for lat, lon in points[:: len(points) // SAMPLES + 1]:
        assert any(inside((lat, wrap(lon, ring[0][1])), ring) for ring in polygons) or any(
            distance((lat, lon), centre) <= radius for centre, radius in circles
        ), f"{name}: {lat},{lon} is outside"
    print(f"{name}: encloses, adding {added:.1%}")


def run(areas):
    Path("world.csv").write_text(TABLE, encoding="ascii")
    records = "".join(json.dumps({"infos": [{"areas": [area], "geofence": True}]}) + "\n" for _, area in areas)
    result = subprocess.run(["cellmap", "-q", "--cells=world.csv"], input=records, text=True,
                            capture_output=True, check=False)
    assert result.returncode in (0, 3), result.stderr
    fenced = []
    for (name, area), record in zip(areas, map(json.loads, result.stdout.splitlines()), strict=True):
        problems = {problem["code"]: problem for problem in record.get("problems", [])}
        if "error" in record or "no_fence" in problems:
            print(f"{name}: none: {(record.get('error') or problems['no_fence'])['message']}")
            continue
        reduced = problems.get("fence_reduced", {"added_km2": 0, "area_km2": 1})
        judge(name, area, record["infos"][0], reduced["added_km2"] / reduced["area_km2"])
        fenced.append((name, json.dumps(record)))
    own = subprocess.run(["fencetest"], input="\n".join(text for _, text in fenced), text=True,
                         stdout=subprocess.PIPE, check=True)
    for (name, _), answer in zip(fenced, own.stdout.split(), strict=True):
        assert answer == "yes", f"{name}: fence_encloses() doubts it"


def random_area(seed):
    generator = random.Random(seed)
    centre, size = PLACES[seed % len(PLACES)], generator.choice([300, 3000, 30000, 200000])
    polygons, circles = generator.choice([(1, 0), (1, 0), (3, 2), (10, 0), (0, 10), (25, 1), (2, 60)])
    area = {"polygons": [], "circles": []}
    for i in range(polygons + circles):
        at = travel(centre, generator.uniform(0, 360), generator.uniform(0, 2 * size))
        radius = generator.uniform(0.05, 1) * size
        if i < polygons:
            corners, roughness = generator.choice([3, 9, 99, 100, 700]), generator.choice([0.02, 0.7])
            area["polygons"].append(cap_polygon(star(generator, at, radius, corners, roughness)))
        else:
            area["circles"].append(f"{at[0]:.7f},{at[1]:.7f} {radius / 4000:.4f}")
    return f"seed {seed}", area


def file_areas(path):
    """All the polygons of a file together, then each alone."""
    texts = re.findall(r"<(?:\w+:)?polygon[^>/]*>([^<]+)<", path.read_text(encoding="latin-1"))
    texts = list(dict.fromkeys(filter(str.strip, texts)))
    areas = [(path.stem, texts)] * bool(texts)
    areas += [(f"{path.stem} #{i}", [text]) for i, text in enumerate(texts, 1) if len(texts) > 1]
    return [(name, {"polygons": polygons, "circles": []}) for name, polygons in areas]


if __name__ == "__main__":
    if sys.argv[1].isdigit():
        first, scenes = map(int, sys.argv[1:])
        run([random_area(seed) for seed in range(first, first + scenes)])
    else:
        run([area for name in sys.argv[1:] for area in file_areas(Path(name))])
