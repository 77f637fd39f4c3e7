#include "lab/inspect/sheet.h"

#include "util/base/text.h"

enum {
    MAX_DIGITS = 20,
    SPACES_AT_ONCE = 16,
};

static void add_spaces(struct sheet *sheet, size_t count)
{
    char *out = sheet_room(sheet, count + SPACES_AT_ONCE);
    for (size_t done = 0; done < count; done += SPACES_AT_ONCE)
        memset(out + done, ' ', SPACES_AT_ONCE);
    sheet->text.length += count;
}

void sheet_quote(struct sheet *sheet, const char *text)
{
    size_t safe = 0;
    while (text[safe] >= ' ' && text[safe] <= '~')
        safe++;
    sheet_add_part(sheet, text, safe);
    text_add_printable(&sheet->text, text + safe, strlen(text + safe));
}

void sheet_digits(struct sheet *sheet, uint64_t number, size_t digits, char fill)
{
    size_t needed = 1;
    for (uint64_t limit = 10; needed < MAX_DIGITS && number >= limit; limit *= 10)
        needed++;
    size_t length = needed > digits ? needed : digits;
    char *out = sheet_room(sheet, length), *next = out + length;
    sheet->text.length += length;
    for (; needed > 0; needed--, number /= 10)
        *--next = (char)('0' + number % 10);
    while (next > out)
        *--next = fill;
}

void sheet_hex(struct sheet *sheet, uint64_t number, size_t digits)
{
    char *out = sheet_room(sheet, digits);
    sheet->text.length += digits;
    for (; digits > 0; number /= 16)
        out[--digits] = "0123456789abcdef"[number % 16];
}

void sheet_number(struct sheet *sheet, uint64_t number)
{
    sheet_digits(sheet, number, 1, '0');
}

void sheet_count(struct sheet *sheet, uint64_t count, const char *unit)
{
    sheet_number(sheet, count);
    sheet_add(sheet, " ");
    sheet_add(sheet, unit);
    if (count != 1)
        sheet_add(sheet, "s");
}

void sheet_column(struct sheet *sheet, const char *text, size_t width)
{
    size_t length = strlen(text);
    sheet_add_part(sheet, text, length);
    add_spaces(sheet, length < width ? width - length : 0);
}

void sheet_paint(struct sheet *sheet, enum ink ink)
{
    static const char *const codes[] = {
        [INK_PLAIN] = "\033[m",       [INK_HEADING] = "\033[0;1m",  [INK_FAINT] = "\033[0;2m",
        [INK_MEANING] = "\033[0;36m", [INK_FAULT] = "\033[0;1;31m",
    };
    if (ink != sheet->ink)
        sheet_add(sheet, codes[ink]);
    sheet->ink = ink;
}

void sheet_line(struct sheet *sheet, size_t indent)
{
    while (sheet->text.length > 0 && sheet->text.data[sheet->text.length - 1] == ' ')
        sheet->text.length--;
    sheet_ink(sheet, INK_PLAIN);
    sheet_add(sheet, "\n");
    if (indent > 0)
        add_spaces(sheet, indent);
}
