/* HTML that an issuer has escaped into a text, where a phone would show its tags. */
#ifndef CODEC_CAP_HTML_H
#define CODEC_CAP_HTML_H

#include <stdbool.h>
#include <stddef.h>

/* Whether an element of that name separates words without any white space. */
bool html_breaks_line(const char *name, size_t length);

/*
 * The text as a browser would show it, which the caller frees; NULL where it has no <br> or </p>
 * to prove it HTML. What is no known tag or character reference stays, so "<5 m" is safe.
 */
char *html_to_text(const char *html);

#endif
