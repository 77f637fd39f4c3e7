/* JSON as a line of key=value pairs, for people and for shell scripts. */
#ifndef LAB_SIM_KEY_VALUE_H
#define LAB_SIM_KEY_VALUE_H

#include <jansson.h>

#include "util/base/buffer.h"

/*
 * Adds each member of an object, with a space before it. Nested members are written as `a.b=1`. The
 * items of a list are separated by commas, and those that are objects stand in braces.
 */
void key_values_add(struct buffer *out, json_t *object);

#endif
