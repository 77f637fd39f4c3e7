#include "area/geo/notation.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/base/memory.h"

enum {
    MAX_DIGITS = 18,
    QUOTED = 48,
};

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool slow_number(const char **text, double *value)
{
    char *end;
    *value = strtod(*text, &end);
    *text = end;
    return isfinite(*value);
}

/*
 * strtod() would take most of the time for a large polygon or table. One division gives the same
 * result up to 15 digits, and beyond them one that is off by less than a micrometre.
 */
bool notation_number(const char **text, double *value)
{
    static const double powers[MAX_DIGITS + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,
                                                  1e7,  1e8,  1e9,  1e10, 1e11, 1e12, 1e13,
                                                  1e14, 1e15, 1e16, 1e17, 1e18};
    const char *at = *text + (**text == '-' || **text == '+');
    uint64_t digits = 0;
    size_t count = 0, decimals = 0;
    for (; is_digit(*at); at++, count++)
        digits = digits * 10 + (uint64_t)(*at - '0');
    if (*at == '.')
        for (at++; is_digit(*at); at++, count++, decimals++)
            digits = digits * 10 + (uint64_t)(*at - '0');
    if (count == 0)
        return false;
    if (count > MAX_DIGITS || *at == 'e' || *at == 'E')
        return slow_number(text, value);
    *value = (**text == '-' ? -1 : 1) * ((double)digits / powers[decimals]);
    *text = at;
    return true;
}

/* Longitudes may run on to 360. */
static bool point_check(struct point point, struct error *error)
{
    if (fabs(point.lat) > 90)
        return fail(error, STATUS_INPUT, "latitude %.10g is beyond 90", point.lat);
    return fabs(point.lon) <= 360 ||
           fail(error, STATUS_INPUT, "longitude %.10g is beyond 360", point.lon);
}

static const char *skip_space(const char *at)
{
    for (;;) {
        if (*at == ' ' || (*at >= '\t' && *at <= '\r'))
            at++;
        else if (at[0] == '\xc2' && at[1] == '\xa0') /* a no-break space, pasted from a page */
            at += 2;
        else
            return at;
    }
}

static bool take(const char **text, char mark)
{
    const char *at = skip_space(*text);
    if (*at != mark)
        return false;
    *text = skip_space(at + 1);
    return true;
}

static bool ends_word(const char *at)
{
    return !*at || skip_space(at) != at;
}

static bool take_pair(const char **text, enum axes axes, struct point *point)
{
    return notation_number(text, axes == LATITUDE_FIRST ? &point->lat : &point->lon) &&
           take(text, ',') &&
           notation_number(text, axes == LATITUDE_FIRST ? &point->lon : &point->lat);
}

static bool add_point(struct ring *ring, struct point point, struct error *error)
{
    if (ring->count == GEO_MAX_POINTS)
        return fail(error, STATUS_INPUT, "more than the limit of %d points; simplify it",
                    GEO_MAX_POINTS);
    if (!point_check(point, error))
        return fail_at(error, "point %zu", ring->count + 1);
    ring_add(ring, point);
    return true;
}

/*
 * Skips a comma between two points, but only after a pair without spaces, as in "46,14, 47,15".
 * With spaces, "46, 14, 0, 47, 15, 0" might be triples.
 */
static void skip_stray_comma(const char *start, const char **text, unsigned *repairs)
{
    if (**text != ',' || !ends_word(*text + 1) || start + strcspn(start, " \t\r\n") != *text + 1)
        return;
    ++*text;
    if (repairs)
        *repairs |= REPAIR_COMMA;
}

static bool read_pairs(const char *text, enum axes axes, struct ring *ring, unsigned *repairs,
                       struct error *error)
{
    while (*(text = skip_space(text))) {
        const char *start = text;
        struct point point;
        bool pair = take_pair(&text, axes, &point);
        if (pair)
            skip_stray_comma(start, &text, repairs);
        if (!pair || !ends_word(text)) {
            size_t length = strcspn(start, " \t\r\n");
            return fail(error, STATUS_INPUT, "point %zu: '%.*s' is not latitude,longitude",
                        ring->count + 1, length < QUOTED ? (int)length : QUOTED, start);
        }
        if (!add_point(ring, point, error))
            return false;
    }
    return true;
}

static bool close_ring(struct ring *ring, unsigned *repairs, struct error *error)
{
    if (ring->count < 3)
        return fail(error, STATUS_INPUT, "it has only %zu point%s; a polygon needs three corners",
                    ring->count, ring->count == 1 ? "" : "s");
    struct point first = ring->points[0], last = ring->points[ring->count - 1];
    if (!ring_close(ring, error))
        return false;
    if (!repairs)
        return true;
    if (first.lat != last.lat || fmod(first.lon - last.lon, 360) != 0)
        *repairs |= REPAIR_CLOSED;
    if (ring_is_flat(ring))
        *repairs |= REPAIR_FLAT;
    else if (ring_crosses_itself(ring))
        *repairs |= REPAIR_CROSSING;
    return true;
}

bool notation_polygon(const char *text, enum axes axes, struct shapes *list, unsigned *repairs,
                      struct error *error)
{
    if (!*skip_space(text))
        return true;
    struct ring ring = {0};
    if (!read_pairs(text, axes, &ring, repairs, error) || !close_ring(&ring, repairs, error)) {
        ring_release(&ring);
        return false;
    }
    struct shape polygon = {0};
    shape_add_ring(&polygon, ring);
    shapes_add(list, polygon);
    return true;
}

static bool take_radius(const char **text, double *kilometres)
{
    if (!ends_word(*text))
        return false;
    *text = skip_space(*text);
    return notation_number(text, kilometres) && !*skip_space(*text);
}

bool notation_circle(const char *text, enum axes axes, struct shapes *list, struct error *error)
{
    const char *at = text = skip_space(text);
    struct point centre;
    double kilometres;
    if (!*text)
        return true;
    if (!take_pair(&at, axes, &centre) || !take_radius(&at, &kilometres))
        return fail(error, STATUS_INPUT, "'%.*s' is not latitude,longitude and a radius in km",
                    QUOTED, text);
    if (!point_check(centre, error))
        return false;
    if (kilometres < 0 || kilometres > GEO_MAX_RADIUS_KM)
        return fail(error, STATUS_INPUT, "radius %.10g is not from 0 to %d; it is in kilometres",
                    kilometres, GEO_MAX_RADIUS_KM);
    shapes_add(list, shape_circle(centre, kilometres * 1000));
    return true;
}

static bool expected(const char *what, const char *at, struct error *error)
{
    return fail(error, STATUS_INPUT, "expected %s at '%.*s'", what, QUOTED, at);
}

static bool take_word(const char **text, const char *word)
{
    if (strncasecmp(*text, word, strlen(word)) != 0)
        return false;
    *text = skip_space(*text + strlen(word));
    return true;
}

static bool read_wkt_points(const char **text, struct ring *ring, struct error *error)
{
    if (!take(text, '('))
        return expected("(", *text, error);
    do {
        const char *start = *text;
        double values[3];
        size_t count = 0;
        while (count < COUNT_OF(values) && notation_number(text, &values[count])) {
            *text = skip_space(*text);
            count++;
        }
        if (count < 2)
            return expected("longitude and latitude", start, error);
        if (!add_point(ring, (struct point){values[1], values[0]}, error))
            return false;
    } while (take(text, ','));
    return take(text, ')') || expected(")", *text, error);
}

static bool read_wkt_polygon(const char **text, struct shapes *list, struct error *error)
{
    if (!take(text, '('))
        return expected("(", *text, error);
    struct shape polygon = {0};
    do {
        struct ring ring = {0};
        if (!read_wkt_points(text, &ring, error) || !close_ring(&ring, NULL, error)) {
            ring_release(&ring);
            shape_release(&polygon);
            return false;
        }
        shape_add_ring(&polygon, ring);
    } while (take(text, ','));
    shapes_add(list, polygon);
    return take(text, ')') || expected(")", *text, error);
}

bool notation_wkt(const char *text, struct shapes *list, struct error *error)
{
    if (!*(text = skip_space(text)))
        return true;
    take_word(&text, "SRID=4326;");
    bool several = take_word(&text, "MULTI");
    if (!take_word(&text, "POLYGON"))
        return expected("POLYGON or MULTIPOLYGON", text, error);
    take_word(&text, "Z");
    if (take_word(&text, "EMPTY"))
        return true;
    if (several && !take(&text, '('))
        return expected("(", text, error);
    do {
        if (!read_wkt_polygon(&text, list, error))
            return false;
    } while (several && take(&text, ','));
    if (several && !take(&text, ')'))
        return expected(")", text, error);
    return !*text || expected("the end", text, error);
}
