#include "area/cells/columns.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "area/geo/notation.h"
#include "util/base/memory.h"

enum {
    NUMBER_SIZE = 64
};

/* Headings as csv_key() gives them. Where a table has several of a kind, the earlier wins. */
static const char *const names[COLUMN_KINDS] = {
    [COLUMN_RADIO] = "radio rat rattype technology tech networktype",
    [COLUMN_MCC] = "mcc",
    [COLUMN_MNC] = "mnc net",
    [COLUMN_PLMN] = "plmn plmnid mccmnc",
    [COLUMN_TAC] = "tac trackingareacode trackingarea taclac lactac area",
    [COLUMN_ECGI] = "ecgi",
    [COLUMN_ECI] = "eci ecellid ecid eutrancellid",
    [COLUMN_NCI] = "nci nrcellid",
    [COLUMN_CELL] = "cellid cellidentity ci cid cell",
    [COLUMN_LOCAL] = "localcellid celllocalid localcell localid lcid lcrid",
    [COLUMN_ENB] = "enbid enodebid enb enodeb",
    [COLUMN_GNB] = "gnbid gnodebid gnb gnodeb",
    [COLUMN_LAT] = "lat latitude celllatitude sitelatitude",
    [COLUMN_LON] = "lon longitude lng long celllongitude sitelongitude",
    [COLUMN_RADIUS] = "radius cellradius coverageradius range cellrange",
    [COLUMN_AZIMUTH] = "azimuth azimut azi bearing",
    [COLUMN_BEAMWIDTH] = "beamwidth horizontalbeamwidth hbw",
    [COLUMN_POLYGON] = "polygon coveragepolygon coverage wkt geometry",
    [COLUMN_MME] = "mme mmename",
    [COLUMN_UPDATED] = "updated",
};

static const char *const units[] = {
    "",           "m",          "inm", "metre",  "metres",  "meter", "meters", "km",     "inkm",
    "kilometres", "kilometers", "deg", "degree", "degrees", "wgs84", "dec",    "decimal"};

/* OpenCelliD's files for single countries have these columns, but no header. */
static const char *const export_headings[] = {
    "radio", "mcc",   "net",     "area",       "cell",    "unit",    "lon",
    "lat",   "range", "samples", "changeable", "created", "updated", "averageSignal"};

/* The place of a heading among the names of a column, from 1; 0 where it is none of them. */
static size_t preference(enum column column, const char *key)
{
    const char *name = names[column];
    for (size_t place = 1; *name; place++) {
        size_t length = strcspn(name, " ");
        for (size_t i = 0; strncmp(key, name, length) == 0 && i < COUNT_OF(units); i++)
            if (strcmp(key + length, units[i]) == 0)
                return place;
        name += length + (name[length] == ' ');
    }
    return 0;
}

/* Returns a column that stands twice under one name, or SIZE_MAX. */
static size_t locate(struct columns *columns, const struct csv_row *header)
{
    size_t best[COLUMN_KINDS] = {0}, twice[COLUMN_KINDS];
    for (enum column column = 0; column < COLUMN_KINDS; column++)
        columns->at[column] = twice[column] = SIZE_MAX;
    for (size_t i = 0; i < header->count; i++) {
        char key[CSV_KEY_SIZE];
        csv_key(key, header->fields[i]);
        for (enum column column = 0; column < COLUMN_KINDS; column++) {
            size_t place = preference(column, key);
            if (place > 0 && place == best[column])
                twice[column] = i;
            if (place > 0 && (best[column] == 0 || place < best[column])) {
                best[column] = place;
                columns->at[column] = i;
                twice[column] = SIZE_MAX;
            }
        }
    }
    size_t first = SIZE_MAX;
    for (enum column column = 0; column < COLUMN_KINDS; column++)
        first = twice[column] < first ? twice[column] : first;
    return first;
}

static bool is_export_row(const struct csv_row *row)
{
    static const char *const radios[] = {"GSM", "UMTS", "CDMA", "LTE", "NR"};
    uint64_t mcc;
    if (row->count < COUNT_OF(export_headings) - 1 || row->count > COUNT_OF(export_headings) ||
        !text_to_unsigned(row->fields[1], 999, &mcc))
        return false;
    for (size_t i = 0; i < COUNT_OF(radios); i++)
        if (strcmp(row->fields[0], radios[i]) == 0)
            return true;
    return false;
}

bool columns_is_header(const struct csv_row *row)
{
    struct columns columns;
    locate(&columns, row);
    size_t known = 0;
    for (enum column column = 0; column < COLUMN_KINDS; column++)
        known += columns_have(&columns, column);
    return known >= 3 || (known == 2 && columns_have(&columns, COLUMN_POLYGON)) ||
           is_export_row(row);
}

static void key_of(char key[CSV_KEY_SIZE], const struct columns *columns, enum column column)
{
    csv_key(key, columns_have(columns, column) ? columns->headings.items[columns->at[column]] : "");
}

static bool have_cell_number(const struct columns *columns)
{
    bool node = columns_have(columns, COLUMN_ENB) || columns_have(columns, COLUMN_GNB);
    return columns_have(columns, COLUMN_ECI) || columns_have(columns, COLUMN_NCI) ||
           columns_have(columns, COLUMN_CELL) || (node && columns_have(columns, COLUMN_LOCAL));
}

static bool check_complete(const struct columns *columns, struct error *error)
{
    if (!columns_have(columns, COLUMN_ECGI) && !have_cell_number(columns))
        return fail(error, STATUS_USAGE,
                    "no column names the cell; add eci, or eNB id and local cell id");
    bool lat = columns_have(columns, COLUMN_LAT), lon = columns_have(columns, COLUMN_LON);
    if (lat != lon || (!lat && !columns_have(columns, COLUMN_POLYGON)))
        return fail(error, STATUS_USAGE, "no column %s; positions are in degrees of WGS 84",
                    lat ? "lon" : "lat");
    if (columns_have(columns, COLUMN_MCC) != columns_have(columns, COLUMN_MNC))
        return fail(error, STATUS_USAGE, "of the columns mcc and mnc, one is missing");
    return true;
}

bool columns_read(struct columns *columns, const struct csv_row *header, struct error *error)
{
    const struct csv_row export = {.fields = export_headings, .count = COUNT_OF(export_headings)};
    columns->headless = is_export_row(header);
    if (columns->headless)
        header = &export;
    for (size_t i = 0; i < header->count; i++)
        strings_add(&columns->headings, header->fields[i]);
    size_t twice = locate(columns, header);
    if (twice != SIZE_MAX)
        return fail(error, STATUS_USAGE, "column %zu (%.48s) is there twice; keep one", twice + 1,
                    header->fields[twice]);

    char key[CSV_KEY_SIZE];
    key_of(key, columns, COLUMN_RADIUS);
    columns->radius_unit = strstr(key, "km") || strstr(key, "kilo") ? 1000 : 1;
    /* "area" is the TAC only in OpenCelliD's layout. Elsewhere it names a region. */
    char network[CSV_KEY_SIZE];
    key_of(network, columns, COLUMN_MNC);
    key_of(key, columns, COLUMN_TAC);
    if (strncmp(key, "area", 4) == 0 && strcmp(network, "net") != 0)
        columns->at[COLUMN_TAC] = SIZE_MAX;
    /* Vendors write an ECGI in different ways, so it is used only if no other column serves. */
    if (have_cell_number(columns))
        columns->at[COLUMN_ECGI] = SIZE_MAX;
    return check_complete(columns, error);
}

bool columns_use(const struct columns *columns, size_t at)
{
    for (enum column column = 0; column < COLUMN_KINDS; column++)
        if (columns->at[column] == at)
            return true;
    return false;
}

void columns_release(struct columns *columns)
{
    strings_release(&columns->headings);
}

const char *field_text(const struct row_fields *fields, enum column column)
{
    return csv_field(fields->row, fields->columns->at[column]);
}

bool field_given(const struct row_fields *fields, enum column column)
{
    static const char *const nothing[] = {"", "-", "null", "n/a", "na", "\\n", "none", "omni"};
    const char *text = field_text(fields, column);
    for (size_t i = 0; !isdigit((unsigned char)*text) && i < COUNT_OF(nothing); i++)
        if (strcasecmp(text, nothing[i]) == 0)
            return false;
    return true;
}

bool field_fault(const struct row_fields *fields, enum column column, const char *fault)
{
    size_t at = fields->columns->at[column];
    const char *text = field_text(fields, column), *heading = fields->columns->headings.items[at];
    if (!*text)
        return fail(fields->error, STATUS_USAGE, "column %zu (%.48s) is empty", at + 1, heading);
    return fail(fields->error, STATUS_USAGE, "column %zu (%.48s): '%.48s' %s", at + 1, heading,
                text, fault);
}

static size_t count_digits(const char *text)
{
    size_t count = 0;
    while (isdigit((unsigned char)text[count]))
        count++;
    return count;
}

/* The length of the thousands separator at `at`, or 0. The latitude shows the decimal mark. */
static size_t thousands_mark(const struct row_fields *fields, const char *at)
{
    static const char *const spaces[] = {" ", "'", "\xa0", "\u00a0", "\u202f", "\u2019"};
    const char *decimal = strpbrk(field_text(fields, COLUMN_LAT), ".,");
    size_t length = decimal && *at == (*decimal == '.' ? ',' : '.');
    for (size_t i = 0; length == 0 && i < COUNT_OF(spaces); i++)
        if (strncmp(at, spaces[i], strlen(spaces[i])) == 0)
            length = strlen(spaces[i]);
    return length > 0 && count_digits(at + length) == 3 ? length : 0;
}

/*
 * Copies a field as a number in C's notation, without thousands separators if `grouped`. Returns
 * false if it is too long.
 */
static bool plain_number(const struct row_fields *fields, enum column column, bool grouped,
                         char plain[NUMBER_SIZE])
{
    const char *text = field_text(fields, column);
    size_t length = 0, leading = count_digits(text);
    grouped &= leading > 0 && leading <= 3 && *text != '0';
    if (strncmp(text, "\u2212", 3) == 0) {
        plain[length++] = '-';
        text += 3;
    }
    for (; *text && length + 1 < NUMBER_SIZE; text++) {
        if (grouped && !isdigit((unsigned char)*text)) {
            size_t mark = thousands_mark(fields, text);
            grouped = mark > 0;
            text += mark;
        }
        plain[length++] = *text == ',' ? '.' : *text;
    }
    plain[length] = '\0';
    return !*text;
}

bool field_integer(const struct row_fields *fields, enum column column, uint64_t maximum,
                   uint64_t *value)
{
    char plain[NUMBER_SIZE];
    if (plain_number(fields, column, true, plain)) {
        /* Drop .0 and .00, but not .000, which might be a group of thousands. */
        char *end = plain + count_digits(plain);
        if (strcmp(end, ".0") == 0 || strcmp(end, ".00") == 0)
            *end = '\0';
        if (text_to_unsigned(plain, maximum, value))
            return true;
    }
    char fault[NUMBER_SIZE];
    snprintf(fault, sizeof fault, "is not a whole number from 0 to %ju", (uintmax_t)maximum);
    return field_fault(fields, column, fault);
}

bool field_number(const struct row_fields *fields, enum column column, double minimum,
                  double maximum, double *value)
{
    /* Only a radius in metres has thousands separators. In 1,500 km the comma is a decimal mark. */
    bool grouped = column == COLUMN_RADIUS && fields->columns->radius_unit == 1;
    char plain[NUMBER_SIZE];
    const char *end = plain;
    if (plain_number(fields, column, grouped, plain) && notation_number(&end, value) &&
        (!*end || strcmp(end, "\u00b0") == 0 || strcmp(end, "\xb0") == 0) && *value >= minimum &&
        *value <= maximum)
        return true;
    char fault[NUMBER_SIZE];
    snprintf(fault, sizeof fault, "is not a number from %.0f to %.0f", minimum, maximum);
    return field_fault(fields, column, fault);
}
