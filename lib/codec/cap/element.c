#include "codec/cap/element.h"

#include <ctype.h>
#include <string.h>

#include "codec/cap/html.h"
#include "util/base/buffer.h"
#include "util/base/memory.h"

const char *element_namespace(const xmlNode *node)
{
    bool named = node->type == XML_ELEMENT_NODE && node->ns && node->ns->href;
    return named ? (const char *)node->ns->href : "";
}

bool element_in_cap_namespace(const xmlNode *node)
{
    return strncmp(element_namespace(node), CAP_NAMESPACE, strlen(CAP_NAMESPACE) - 3) == 0;
}

bool element_is(const xmlNode *node, const char *name)
{
    if (node->type != XML_ELEMENT_NODE || strcmp((const char *)node->name, name) != 0)
        return false;
    const char *own = element_namespace(node), *parents = element_namespace(node->parent);
    return own == parents || !*own || element_in_cap_namespace(node) || strcmp(own, parents) == 0;
}

bool element_is_signature(const xmlNode *node)
{
    return strcmp(element_namespace(node), SIGNATURE_NAMESPACE) == 0;
}

static const xmlNode *first_from(const xmlNode *node, const char *name)
{
    while (node && !element_is(node, name))
        node = node->next;
    return node;
}

const xmlNode *element_child(const xmlNode *parent, const char *name)
{
    return first_from(parent->children, name);
}

const xmlNode *element_next(const xmlNode *node, const char *name)
{
    return first_from(node->next, name);
}

/* Issuers put XHTML in descriptions. */
static bool breaks_line(const xmlNode *node)
{
    return html_breaks_line((const char *)node->name, strlen((const char *)node->name));
}

static void gather(struct buffer *text, const xmlNode *parent, bool *line_ended)
{
    for (const xmlNode *node = parent->children; node; node = node->next) {
        if (node->type == XML_TEXT_NODE && node->content && *node->content) {
            if (*line_ended && text->length > 0 && !isspace(text->data[text->length - 1]) &&
                !isspace(*node->content))
                buffer_add_string(text, "\n");
            *line_ended = false;
            buffer_add_string(text, (const char *)node->content);
        } else if (node->type == XML_ELEMENT_NODE) {
            *line_ended |= breaks_line(node);
            gather(text, node, line_ended);
            *line_ended |= breaks_line(node);
        }
    }
}

/* The size of the blank that starts, or else ends, the text; 0 where there is none. */
static size_t blank_size(const char *text, size_t length, bool at_end)
{
    static const char *const blanks[] = {" ",      "\t",     "\n",     "\r",
                                         "\u00a0", "\u200b", "\u3000", "\ufeff"};
    for (size_t i = 0; i < COUNT_OF(blanks); i++) {
        size_t size = strlen(blanks[i]);
        if (size <= length && memcmp(at_end ? text + length - size : text, blanks[i], size) == 0)
            return size;
    }
    return 0;
}

char *element_text(const xmlNode *node)
{
    struct buffer all = {0};
    gather(&all, node, &(bool){false});
    const char *start = buffer_string(&all);
    size_t length = all.length;
    for (size_t size; (size = blank_size(start, length, false)); length -= size)
        start += size;
    for (size_t size; (size = blank_size(start, length, true));)
        length -= size;
    char *text = string_part(start, length);
    buffer_release(&all);
    return text;
}

char *element_words(const xmlNode *node)
{
    char *text = element_text(node), *out = text;
    for (const char *at = text, *end = text + strlen(text); at < end;) {
        size_t blank = *at > ' ' && *at < 0x7f ? 0 : blank_size(at, (size_t)(end - at), false);
        if (!blank)
            *out++ = *at++;
        else if (out[-1] != ' ')
            *out++ = ' ';
        at += blank;
    }
    *out = '\0';
    return text;
}
