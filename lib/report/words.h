/* Reports, status and events for a person. Nothing in them can steer a terminal. */
#ifndef REPORT_WORDS_H
#define REPORT_WORDS_H

#include <jansson.h>

#include "base/buffer.h"

/* Each adds whole lines. A refusal's cause is left out unless asked for: its stage has said it. */
void report_add_words(struct buffer *out, const json_t *report, bool with_refusal);
void status_add_words(struct buffer *out, const json_t *status, bool all);
void event_add_words(struct buffer *out, const json_t *event);

#endif
