/* Values in the JSON form of sbcenc(1). */
#ifndef CODEC_SBCAP_FORM_H
#define CODEC_SBCAP_FORM_H

#include "codec/sbcap/sbcap.h"
#include "util/base/ident.h"

/* The JSON form of a type. Some types have a shorter one than their ASN.1 kind would give. */
enum sbcap_form {
    FORM_USUAL,
    FORM_FLAG,    /* true */
    FORM_PLMN,    /* "MCC-MNC" */
    FORM_PLACE,   /* a TAI or a cell: "MCC-MNC-number" */
    FORM_WRAPPER, /* a sequence of one member: that member */
};

static inline enum sbcap_form sbcap_form_of(const struct per_type *type)
{
    if (type->kind != PER_SEQUENCE)
        return type == &asn1_plmn ? FORM_PLMN : type == &asn1_flag ? FORM_FLAG : FORM_USUAL;
    if (type->required_count == 1)
        return FORM_WRAPPER;
    bool place = type->members[0].type == &asn1_plmn && type->members[1].type->plain;
    return place ? FORM_PLACE : FORM_USUAL;
}

/* A PLMN's three octets as a number. What is not a digit is written as a hex letter. */
uint64_t sbcap_plmn_octets(plmn_id plmn);
bool sbcap_plmn_is_decimal(uint64_t octets);

/* These end the text with a NUL and return its length. */
size_t sbcap_plmn_format(char out[IDENT_TEXT_SIZE], uint64_t octets);
size_t sbcap_place_format(char out[IDENT_TEXT_SIZE], uint64_t plmn_octets, uint64_t number);

/*
 * The JSON of a whole value; the caller owns it. Extension containers are left out. Sets `odd`
 * where a PLMN is not decimal, so that sbcap_value_from_json() would refuse it.
 */
json_t *sbcap_value_to_json(const struct per_type *type, const struct per_value *value, bool *odd);

/* Checks the shape, and leaves bounds to the encoder. An error's path starts with `name`. */
bool sbcap_value_from_json(const struct per_type *type, const json_t *json, const char *name,
                           struct arena *arena, struct per_value *value, struct error *error);

#endif
