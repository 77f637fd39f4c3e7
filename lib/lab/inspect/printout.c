#include "lab/inspect/printout.h"

#include "util/base/text.h"

enum {
    MAX_DIGITS = 20,
    SPACES_AT_ONCE = 16,
};

static void add_spaces(struct printout *printout, size_t count)
{
    char *out = printout_room(printout, count + SPACES_AT_ONCE);
    for (size_t done = 0; done < count; done += SPACES_AT_ONCE)
        memset(out + done, ' ', SPACES_AT_ONCE);
    printout->text.length += count;
}

void printout_quote(struct printout *printout, const char *text)
{
    size_t safe = 0;
    while (text[safe] >= ' ' && text[safe] <= '~')
        safe++;
    printout_add_part(printout, text, safe);
    text_add_printable(&printout->text, text + safe, strlen(text + safe));
}

void printout_digits(struct printout *printout, uint64_t number, size_t digits, char fill)
{
    size_t needed = 1;
    for (uint64_t limit = 10; needed < MAX_DIGITS && number >= limit; limit *= 10)
        needed++;
    size_t length = needed > digits ? needed : digits;
    char *out = printout_room(printout, length), *next = out + length;
    printout->text.length += length;
    for (; needed > 0; needed--, number /= 10)
        *--next = (char)('0' + number % 10);
    while (next > out)
        *--next = fill;
}

void printout_hex(struct printout *printout, uint64_t number, size_t digits)
{
    char *out = printout_room(printout, digits);
    printout->text.length += digits;
    for (; digits > 0; number /= 16)
        out[--digits] = "0123456789abcdef"[number % 16];
}

void printout_number(struct printout *printout, uint64_t number)
{
    printout_digits(printout, number, 1, '0');
}

void printout_count(struct printout *printout, uint64_t count, const char *unit)
{
    printout_number(printout, count);
    printout_add(printout, " ");
    printout_add(printout, unit);
    if (count != 1)
        printout_add(printout, "s");
}

void printout_column(struct printout *printout, const char *text, size_t width)
{
    size_t length = strlen(text);
    printout_add_part(printout, text, length);
    add_spaces(printout, length < width ? width - length : 0);
}

void printout_switch_style(struct printout *printout, enum printout_style style)
{
    static const char *const codes[] = {
        [STYLE_PLAIN] = "\033[m",       [STYLE_HEADING] = "\033[0;1m",  [STYLE_FAINT] = "\033[0;2m",
        [STYLE_MEANING] = "\033[0;36m", [STYLE_FAULT] = "\033[0;1;31m",
    };
    if (style != printout->style)
        printout_add(printout, codes[style]);
    printout->style = style;
}

void printout_line(struct printout *printout, size_t indent)
{
    while (printout->text.length > 0 && printout->text.data[printout->text.length - 1] == ' ')
        printout->text.length--;
    printout_style(printout, STYLE_PLAIN);
    printout_add(printout, "\n");
    if (indent > 0)
        add_spaces(printout, indent);
}
