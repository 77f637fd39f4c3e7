/* Removes the HTML that some issuers put into a text, as a phone would show the tags. */
#ifndef CODEC_CAP_HTML_H
#define CODEC_CAP_HTML_H

#include <stdbool.h>
#include <stddef.h>

/* Whether an element of that name separates words without any white space. */
bool html_breaks_line(const char *name, size_t length);

/*
 * The text as a browser would show it; the caller frees it. NULL if it has no <br> or </p>, and so
 * may not be HTML. Only known tags and character references are replaced, so "<5 m" stays.
 */
char *html_to_text(const char *html);

#endif
