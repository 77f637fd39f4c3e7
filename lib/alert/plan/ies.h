/* The IEs of a request, in the JSON form. The caller owns what these return. */
#ifndef ALERT_PLAN_IES_H
#define ALERT_PLAN_IES_H

#include <jansson.h>

#include "alert/rules/dispatch.h"

/* `restart` is the chore of the PWS Restart Indication that it answers, or NULL. */
json_t *request_ies(const struct broadcast *broadcast, const struct request *request,
                    const json_t *restart, int64_t now);

json_t *stop_all_ies(bool nr);

#endif
