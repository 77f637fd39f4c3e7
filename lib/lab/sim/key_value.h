/* JSON as a row of name=value words, for people and for shells. */
#ifndef LAB_SIM_KEY_VALUE_H
#define LAB_SIM_KEY_VALUE_H

#include <jansson.h>

#include "util/base/buffer.h"

/*
 * Adds each member of an object with a space before it. An object within adds its name to the
 * path, `a.b=1`; a list has commas between its items, and braces around those that are objects.
 */
void key_values_add(struct buffer *out, json_t *object);

#endif
