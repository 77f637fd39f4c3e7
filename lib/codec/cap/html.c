#include "codec/cap/html.h"

#include <ctype.h>
#include <libxml/HTMLparser.h>
#include <libxml/chvalid.h>
#include <libxml/parserInternals.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/base/buffer.h"

#define SPACE " \t\r\n"
#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

enum {
    REFERENCE_SIZE = 10
};

static bool is_listed(const char *name, size_t length, const char *const *list)
{
    while (*list && (strlen(*list) != length || strncasecmp(*list, name, length) != 0))
        list++;
    return *list != NULL;
}

bool html_breaks_line(const char *name, size_t length)
{
    static const char *const names[] = {"br", "p",  "div", "ul", "ol", "li", "table", "tr",
                                        "th", "td", "h1",  "h2", "h3", "h4", NULL};
    return is_listed(name, length, names);
}

/* The length of the known tag at `text`, or 0. */
static size_t tag_length(const char *text, bool *breaks)
{
    static const char *const within_line[] = {"a",      "b",    "i",    "u",     "em",
                                              "strong", "span", "font", "tbody", NULL};
    if (*text != '<')
        return 0;
    const char *name = text + 1 + (text[1] == '/');
    size_t length = strspn(name, NAME_CHARACTERS), rest = strcspn(name + length, "<>");
    *breaks = html_breaks_line(name, length);
    bool bare = strspn(name + length, SPACE "/") == rest;
    bool attributes = isspace((unsigned char)name[length]) && memchr(name + length, '=', rest);
    if (name[length + rest] != '>' || (!bare && !attributes) ||
        (!*breaks && !is_listed(name, length, within_line)))
        return 0;
    return (size_t)(name - text) + length + rest + 1;
}

static unsigned long referenced(const char *name)
{
    if (*name != '#') {
        const htmlEntityDesc *entity = htmlEntityLookup(BAD_CAST name);
        return entity ? entity->value : 0;
    }
    bool hex = name[1] == 'x' || name[1] == 'X';
    char *end;
    unsigned long character = strtoul(name + 1 + hex, &end, hex ? 16 : 10);
    return *end ? 0 : character;
}

/* Adds the character of the reference at `text`, and returns its length; else 0. */
static size_t add_reference(struct buffer *out, const char *text)
{
    size_t length = *text == '&' ? strspn(text + 1, "#" NAME_CHARACTERS) : 0;
    if (length == 0 || length >= REFERENCE_SIZE || text[1 + length] != ';')
        return 0;
    char name[REFERENCE_SIZE] = "";
    unsigned long character = referenced(memcpy(name, text + 1, length));
    if (!xmlIsCharQ(character))
        return 0;
    out->length += (size_t)xmlCopyCharMultiByte(buffer_room(out, 4), (int)character);
    return length + 2;
}

static void trim_end(struct buffer *out)
{
    while (out->length > 0 && strchr(SPACE, out->data[out->length - 1]))
        out->length--;
}

static bool is_html(const char *text)
{
    for (bool breaks; (text = strchr(text, '<')); text++)
        if ((strncasecmp(text, "<br", 3) == 0 || strncasecmp(text, "</p", 3) == 0) &&
            tag_length(text, &breaks))
            return true;
    return false;
}

char *html_to_text(const char *html)
{
    if (!is_html(html))
        return NULL;
    struct buffer out = {0};
    while (*html) {
        bool breaks;
        size_t length = tag_length(html, &breaks);
        if (length > 0 && breaks) {
            length += strspn(html + length, SPACE);
            trim_end(&out);
            buffer_add_string(&out, out.length > 0 ? "\n" : "");
        } else if (length == 0 && !(length = add_reference(&out, html))) {
            buffer_add(&out, html, length = 1);
        }
        html += length;
    }
    trim_end(&out);
    return buffer_string(&out);
}
