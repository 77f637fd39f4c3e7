/* The steps from a record to a struct sbcap_pdu. What they make lives in the PDU's arena. */
#ifndef CODEC_SBCAP_COMPOSE_H
#define CODEC_SBCAP_COMPOSE_H

#include "codec/sbcap/pdu.h"

/* The fields of a sound message: those of `ies`, in the standard's order. */
bool compose_usual_fields(struct sbcap_pdu *pdu, const json_t *ies, struct error *error);

/* The fields that the list `fields` asks for, however faulty. */
bool compose_listed_fields(struct sbcap_pdu *pdu, const json_t *fields, const json_t *ies,
                           struct error *error);

/* Reads a member, if `object` has it, as a number or a name of a plain type. */
bool compose_number(const json_t *object, const char *name, const struct per_type *type,
                    unsigned *number, struct error *error);

/* Reads the member `raw`, if `object` has it. */
bool compose_raw(struct sbcap_pdu *pdu, const json_t *object, const struct per_open **raw,
                 struct error *error);

/* Refuses what is not an object, or has a member that `names`, which ends with NULL, lacks. */
bool compose_check_members(const json_t *object, const char *const *names, struct error *error);

#endif
