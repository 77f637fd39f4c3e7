/* The choice of a serial number: 2 bits of scope, 10 of message code and 4 of update number. */
#include "unit.h"

#include "alert/rules/serial.h"

enum {
    NEW = -1,  /* as `old` */
    NONE = -1, /* as `serial` */
    EVERY_CODE = 1,
};

static const struct row {
    const char *name;
    uint16_t fixed;
    bool etws;
    unsigned last_code;
    int old;
    uint16_t used; /* the first serial of the one code that is in use, or EVERY_CODE */
    struct code_use use;
    int serial;
} rows[] = {
    {"a new broadcast takes the next code", 0x4000, false, 1, NEW, 0, {0}, 0x4020},
    {"a live code is passed over", 0x4000, false, 1, NEW, 0x4020, {true, 1}, 0x4030},
    {"a resting code gives its next free update",
     0x4000,
     false,
     1,
     NEW,
     0x4020,
     {false, 3},
     0x4022},
    {"a code with no free update is passed over",
     0x4000,
     false,
     1,
     NEW,
     0x4020,
     {false, 0xffff},
     0x4030},
    {"the code wraps", 0x4000, false, 1023, NEW, 0, {0}, 0x4000},
    {"for ETWS it wraps below the alert and popup bits", 0x5000, true, 255, NEW, 0, {0}, 0x5000},
    {"serial 0 is never used", 0, false, 1023, NEW, 0, {0}, 1},
    {"with every code live there is none", 0x4000, false, 1, NEW, EVERY_CODE, {true, 1}, NONE},
    {"new text takes the next update", 0x4000, false, 0, 0x4023, 0x4020, {true, 8}, 0x4024},
    {"the update number wraps, past those that rest",
     0x4000,
     false,
     0,
     0x402f,
     0x4020,
     {true, 0x8001},
     0x4021},
    {"with all 16 resting it needs a new code",
     0x4000,
     false,
     0,
     0x402f,
     0x4020,
     {true, 0xffff},
     NONE},
    {"so it does under another scope", 0x8000, false, 0, 0x4020, 0, {0}, NONE},
};

static struct code_use look_up(void *context, uint16_t first)
{
    const struct row *row = context;
    return row->used == EVERY_CODE || row->used == first ? row->use : (struct code_use){0};
}

static void check(void **state)
{
    const struct row *row = *state;
    struct serials serials = {row->fixed, row->etws, look_up, *state};
    uint16_t serial = 0;
    bool found = row->old == NEW ? serial_for_new(&serials, row->last_code, &serial)
                                 : serial_for_update(&serials, (uint16_t)row->old, &serial);
    assert_int_equal(found ? serial : NONE, row->serial);
}

void add_serial_tests(void)
{
    ADD_TABLE("serial", rows, check);
}
