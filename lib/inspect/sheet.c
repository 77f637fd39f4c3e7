#include "inspect/sheet.h"

#include "base/text.h"

static void add_spaces(struct sheet *sheet, size_t count)
{
    memset(buffer_room(&sheet->text, count), ' ', count);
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

void sheet_digits(struct sheet *sheet, uint64_t number, unsigned base, size_t digits, char fill)
{
    char text[24], *end = text + sizeof text, *first = end;
    do {
        *--first = "0123456789abcdef"[base == 16 ? number % 16 : number % 10];
        number = base == 16 ? number / 16 : number / 10;
    } while (number > 0);
    while ((size_t)(end - first) < digits && first > text)
        *--first = fill;
    sheet_add_part(sheet, first, (size_t)(end - first));
}

void sheet_number(struct sheet *sheet, uint64_t number)
{
    sheet_digits(sheet, number, 10, 1, '0');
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

void sheet_ink(struct sheet *sheet, enum ink ink)
{
    static const char *const codes[] = {
        [INK_PLAIN] = "\033[m",       [INK_HEADING] = "\033[0;1m",  [INK_FAINT] = "\033[0;2m",
        [INK_MEANING] = "\033[0;36m", [INK_FAULT] = "\033[0;1;31m",
    };
    if (sheet->colour && ink != sheet->ink)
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
