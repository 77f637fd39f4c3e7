/* Values and their meaning, as the table shows them. None of these ends its last line. */
#ifndef LAB_INSPECT_VALUE_H
#define LAB_INSPECT_VALUE_H

#include "codec/sbcap/pdu.h"
#include "lab/inspect/printout.h"

/* Any value, even one that a fault has cut short. Further lines get the indent. */
void show_value(struct printout *printout, const struct per_type *type,
                const struct per_value *value, size_t indent);

/* Octets in hex. A long run is truncated, unless `all` is set in the printout. */
void show_octets(struct printout *printout, const uint8_t *data, size_t size);

/* A field that decodes, with what it means in its PDU. */
void show_field(struct printout *printout, const struct sbcap_pdu *pdu,
                const struct sbcap_field *field, size_t indent);

/* Sets a meaning apart from the value before it. */
static inline void start_meaning(struct printout *printout)
{
    printout_add(printout, "  ");
    printout_style(printout, STYLE_MEANING);
}

#endif
