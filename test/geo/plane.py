"""Plain geometry for the judges of selection and fences; points are (lat, lon)."""

from math import asin, atan2, cos, degrees, radians, sin, sqrt, tau

EARTH = 6371008.8


def wrap(lon, near=0):
    return (lon - near + 180) % 360 - 180 + near


def distance(a, b):
    lat, lon = radians(b[0] - a[0]) / 2, radians(b[1] - a[1]) / 2
    haversine = sin(lat) ** 2 + cos(radians(a[0])) * cos(radians(b[0])) * sin(lon) ** 2
    return 2 * EARTH * asin(sqrt(haversine))


def bearing(a, b):
    here, there, lon = radians(a[0]), radians(b[0]), radians(b[1] - a[1])
    north = cos(here) * sin(there) - sin(here) * cos(there) * cos(lon)
    return degrees(atan2(sin(lon) * cos(there), north))


def travel(start, heading, metres):
    lat, angle, way = radians(start[0]), metres / EARTH, radians(heading)
    end = asin(sin(lat) * cos(angle) + cos(lat) * sin(angle) * cos(way))
    lon = atan2(sin(way) * sin(angle) * cos(lat), cos(angle) - sin(lat) * sin(end))
    return round(degrees(end), 7), round(start[1] + degrees(lon), 7)


def edges(ring):
    return zip(ring, ring[1:] + ring[:1])


def inside(point, ring):
    """By counting crossings, as a phone does."""
    y, x = point
    return 1 & sum(
        (a[0] > y) != (b[0] > y) and x < a[1] + (y - a[0]) * (b[1] - a[1]) / (b[0] - a[0])
        for a, b in edges(ring)
    )


def star(generator, centre, radius, corners, roughness=0.7):
    """A random ring that does not cross itself."""
    headings = [(i + generator.random() * 0.9) * 360 / corners for i in range(corners)]
    return [travel(centre, way, radius * (1 - roughness * generator.random())) for way in headings]


def rim(centre, radius, step):
    count = int(tau * radius / step) + 8
    return [travel(centre, 360 * i / count, radius) for i in range(count)]


def cap_polygon(ring):
    return " ".join(f"{lat:.7f},{wrap(lon):.7f}" for lat, lon in ring + ring[:1])
