/* gsm7enc: text to cell broadcast pages and back, alone or as a stage of the pipeline. */
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "gsm7enc.h"

static const char help[] =
    "Usage: gsm7enc [OPTION]... [TEXT... | FILE...]\n"
    "       gsm7enc --decode [--dcs HEX] [HEX... | FILE...]\n"
    "       gsm7enc --records [FILE]...\n"
    "Turn text into cell broadcast pages, in GSM 7-bit where it allows and else in UCS-2.\n"
    "Arguments that all name files are read, and so is standard input where there are none:\n"
    "as intents if they hold JSON, else as text in UTF-8 or UTF-16.\n"
    "\n"
    "  -l, --language TAG       state the language, such as de\n"
    "      --no-prefix          state it only where the coding scheme alone can\n"
    "      --max-pages N        1 to 15 (default: 15)\n"
    "      --max-characters N\n"
    "      --truncate           cut a text that is too long at a word, and mark it with ...\n"
    "  -t, --text               the arguments are the text, even if they name files\n"
    "  -f, --file FILE          read this file, and fail if it is missing; may be repeated\n"
    "      --count              for authors: pages used, room left, and what forced UCS-2\n"
    "  -d, --decode             show pages as a phone does: hex, or records that hold them\n"
    "      --dcs HEX            the data coding scheme of the hex (default: 0f)\n"
    "      --json               a JSON line for --count and --decode too\n"
    "      --records            encode the infos of intents, and pass every record on\n"
    "  -q, --quiet              keep warnings off standard error\n"
    "  -h, --help     --version\n"
    "\n"
    "Exit status: 0 done, 2 wrong usage, 3 refused, 4 system failure.\n";

enum {
    NO_PREFIX = 256,
    MAX_PAGES,
    MAX_CHARACTERS,
    TRUNCATE,
    COUNT,
    DCS,
    JSON,
    RECORDS,
};

static const struct option known[] = {
    {"language", required_argument, NULL, 'l'},
    {"no-prefix", no_argument, NULL, NO_PREFIX},
    {"max-pages", required_argument, NULL, MAX_PAGES},
    {"max-characters", required_argument, NULL, MAX_CHARACTERS},
    {"truncate", no_argument, NULL, TRUNCATE},
    {"text", no_argument, NULL, 't'},
    {"file", required_argument, NULL, 'f'},
    {"count", no_argument, NULL, COUNT},
    {"decode", no_argument, NULL, 'd'},
    {"dcs", required_argument, NULL, DCS},
    {"json", no_argument, NULL, JSON},
    {"records", no_argument, NULL, RECORDS},
    {"quiet", no_argument, NULL, 'q'},
    {0},
};

static uint8_t scheme_option(const char *value)
{
    struct buffer octets = {0};
    const char *digits = strncmp(value, "0x", 2) == 0 ? value + 2 : value;
    if (!buffer_add_unhex(&octets, digits, strlen(digits)) || octets.length != 1)
        tool_usage("--dcs: '%s' is not two hex digits", value);
    uint8_t scheme = octets.data[0];
    buffer_release(&octets);
    return scheme;
}

static void read_options(struct options *options, int argc, char **argv)
{
    for (int option; (option = tool_option(argc, argv, "l:tf:dq", known)) != -1;) {
        if (option == 'l')
            options->pages.language = optarg;
        else if (option == MAX_PAGES)
            options->pages.max_pages = (unsigned)tool_number("--max-pages", optarg, 1, PAGES_MAX);
        else if (option == MAX_CHARACTERS)
            options->pages.max_characters = tool_number("--max-characters", optarg, 1, UINT16_MAX);
        else if (option == 'f')
            strings_add(&options->files, optarg);
        else if (option == DCS)
            options->scheme = scheme_option(optarg);
        options->pages.no_prefix |= option == NO_PREFIX;
        options->pages.truncate |= option == TRUNCATE;
        options->literal |= option == 't';
        options->count |= option == COUNT;
        options->decode |= option == 'd';
        options->json |= option == JSON;
        options->records |= option == RECORDS;
        options->quiet |= option == 'q';
    }
    if (options->count + options->decode + options->records > 1)
        tool_usage("give only one of --count, --decode and --records");
    if (options->records && options->files.count > 0)
        tool_usage("--records takes its files without --file");
}

static void take_content(struct options *options, const char *name, struct buffer *content)
{
    struct error error = {0};
    if (!text_decode(content, NULL, &error) ||
        (strlen(buffer_string(content)) != content->length &&
         !fail(&error, STATUS_INPUT, "it holds zero octets, so it is not text"))) {
        error_prefix(&error, "%s", name);
        tool_complain(&error);
    } else if (options->decode) {
        decode_hex(options, name, buffer_string(content));
    } else {
        encode_text(options, name, buffer_string(content));
    }
}

static void fill(struct lines *input, const char *name)
{
    struct error error = {0};
    if (!input_await(input->fd, STDOUT_FILENO))
        _exit(STATUS_SYSTEM);
    if (!lines_fill(input, &error)) {
        error_prefix(&error, "%s", name);
        tool_die(&error);
    }
}

/*
 * Whether the input is records, which start with {" or {}, possibly inside an array. It reads no
 * further than it must.
 */
static bool holds_records(struct lines *input, const char *name)
{
    for (;; fill(input, name)) {
        const char *at = input->started ? buffer_string(&input->buffer) + input->start : "";
        at += strspn(at, "[ \t\r\n");
        bool opened = *at == '{';
        if (opened)
            at += 1 + strspn(at + 1, " \t\r\n");
        if (*at || input->ended || input->buffer.length > TEXT_MAX_OCTETS)
            return opened && (*at == '"' || *at == '}');
    }
}

static void take_text(struct options *options, struct lines *input, const char *name)
{
    while (!input->ended && input->buffer.length <= TEXT_MAX_OCTETS)
        fill(input, name);
    struct error error = {0};
    if (input->buffer.length > TEXT_MAX_OCTETS) {
        error_set(&error, STATUS_INPUT, "%s: the text is too long: above the limit of %d octets",
                  name, TEXT_MAX_OCTETS);
        tool_complain(&error);
    } else if (input->buffer.length > 0 || options->asked) {
        take_content(options, name, &input->buffer);
    }
}

static void take_file(struct options *options, const char *path)
{
    bool standard = strcmp(path, "-") == 0;
    const char *name = standard ? "standard input" : path;
    struct lines input = {.fd = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC)};
    if (input.fd < 0) {
        struct error error = {0};
        error_set(&error, STATUS_USAGE, "%s: cannot open it: %m", path);
        tool_die(&error);
    }
    if (options->count || !holds_records(&input, name)) {
        take_text(options, &input, name);
    } else {
        record_handler *handle = options->decode ? decode_record : encode_record;
        for (tool_take_records(&input, name, handle, options); !input.ended;) {
            fill(&input, name);
            tool_take_records(&input, name, handle, options);
        }
    }
    if (!standard)
        close(input.fd);
    lines_release(&input);
}

static bool name_files(int count, char **words)
{
    struct stat file;
    for (int i = 0; i < count; i++)
        if (strcmp(words[i], "-") != 0 && (stat(words[i], &file) != 0 || S_ISDIR(file.st_mode)))
            return false;
    return true;
}

static void take_arguments(struct options *options, int count, char **words)
{
    if (!options->literal && name_files(count, words)) {
        for (int i = 0; i < count; i++)
            take_file(options, words[i]);
        return;
    }
    struct buffer content = {0};
    for (int i = 0; i < count; i++)
        buffer_format(&content, "%s%s", i ? " " : "", words[i]);
    take_content(options, "argument", &content);
    buffer_release(&content);
}

int main(int argc, char **argv)
{
    struct options options = {.scheme = coding_choose(ALPHABET_GSM, "", false), .asked = argc > 1};
    tool_init("gsm7enc", help);
    read_options(&options, argc, argv);
    int count = argc - optind;
    if (options.records)
        tool_each_record(count, argv + optind, encode_record, &options);
    else if (count > 0)
        take_arguments(&options, count, argv + optind);
    else if (options.files.count == 0)
        take_file(&options, "-");
    for (size_t i = 0; i < options.files.count; i++)
        take_file(&options, options.files.items[i]);
    strings_release(&options.files);
    return tool_status();
}
