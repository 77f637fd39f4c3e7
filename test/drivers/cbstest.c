/* Shows the parts of lib/codec/cbs that no tool shows alone. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/cbs/etws.h"
#include "codec/cbs/trigger.h"
#include "util/base/buffer.h"

static unsigned number(const char *text)
{
    return (unsigned)strtoul(text, NULL, 0);
}

/* TYPE IDENTIFIER SERIAL... */
static int encode_trigger(int count, char **words)
{
    struct trigger trigger = {.type = number(words[0])};
    for (int i = 1; i + 1 < count && trigger.count < TRIGGER_MAX_ALERTS; i += 2)
        trigger.alerts[trigger.count++] =
            (struct trigger_alert){(uint16_t)number(words[i]), (uint16_t)number(words[i + 1])};
    uint8_t content[TRIGGER_CONTENT_SIZE];
    trigger_encode(&trigger, content);
    for (size_t i = 0; i < sizeof content; i++)
        printf("%02x", content[i]);
    return 0;
}

static int decode_trigger(const char *hex)
{
    struct buffer content = {0};
    struct trigger trigger;
    struct error error = {0};
    buffer_add_unhex(&content, hex, strlen(hex));
    bool decoded = trigger_decode(&trigger, content.data, content.length, &error);
    buffer_release(&content);
    if (!decoded) {
        puts(error.text);
        return (int)error.status;
    }
    printf("%d", trigger.type);
    for (size_t i = 0; i < trigger.count; i++)
        printf(" %u %u", trigger.alerts[i].message_identifier, trigger.alerts[i].serial_number);
    return 0;
}

static int show_channel(unsigned identifier)
{
    printf("%s %u %u %s", channel_level(identifier) ? channel_level(identifier) : "-",
           channel_local(identifier), channel_additional(identifier),
           channel_is_public(identifier) ? "public" : "hidden");
    return 0;
}

static int show_serial(unsigned serial)
{
    printf("%u %u %u %#x", serial_scope(serial), serial_code(serial), serial_update(serial),
           serial_make(serial_scope(serial), serial_code(serial) + 1, serial_update(serial) + 1));
    return 0;
}

static int show_warning_type(uint16_t type)
{
    printf("%s %#x", etws_type_name(type), etws_serial_bits(type));
    return 0;
}

int main(int argc, char **argv)
{
    if (argc < 3)
        return STATUS_USAGE;
    if (strcmp(argv[1], "trigger") == 0)
        return encode_trigger(argc - 2, argv + 2);
    if (strcmp(argv[1], "untrigger") == 0)
        return decode_trigger(argv[2]);
    if (strcmp(argv[1], "channel") == 0)
        return show_channel(number(argv[2]));
    if (strcmp(argv[1], "serial") == 0)
        return show_serial(number(argv[2]));
    return show_warning_type((uint16_t)number(argv[2]));
}
