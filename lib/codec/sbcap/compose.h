/* The steps from a record to a struct sbcap_pdu. What they make lives in the PDU's arena. */
#ifndef CODEC_SBCAP_COMPOSE_H
#define CODEC_SBCAP_COMPOSE_H

#include "codec/sbcap/pdu.h"

/* Makes the fields of a valid message from `ies`, in the standard's order. */
bool compose_usual_fields(struct sbcap_pdu *pdu, const json_t *ies, struct error *error);

/* Makes exactly the fields that `fields` lists, even if the message is then faulty. */
bool compose_listed_fields(struct sbcap_pdu *pdu, const json_t *fields, const json_t *ies,
                           struct error *error);

/* Reads a member, if `object` has it, as a number or a name of a plain type. */
bool compose_number(const json_t *object, const char *name, const struct per_type *type,
                    unsigned *number, struct error *error);

/* Reads the member `raw`, if `object` has it. */
bool compose_raw(struct sbcap_pdu *pdu, const json_t *object, const struct per_open **raw,
                 struct error *error);

/* Refuses anything but an object whose members are all in `names`, which ends with NULL. */
bool compose_check_members(const json_t *object, const char *const *names, struct error *error);

#endif
