/* sbcdump: PER, hex or a capture to IE tables or JSON. */
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/tool.h"
#include "sbcdump/dump.h"

static const char help[] =
    "Usage: sbcdump [OPTION]... [FILE]...\n"
    "Show SBc-AP PDUs. A file may hold raw PER, hex, JSON Lines with \"pdu\", or a\n"
    "pcap or pcapng capture. The default is a table of IEs for each PDU.\n"
    "\n"
    "      --json         write JSON Lines, as sbcenc reads them\n"
    "      --explain      show which octets and bits hold each field\n"
    "      --flow         show a ladder of messages for each warning\n"
    "      --check        report each breach of the standard, and exit 1 if any\n"
    "  -a, --all          show long lists and values whole\n"
    "      --from FORM    read raw, hex, json or capture, instead of recognising it\n"
    "      --color WHEN   auto (on a terminal), always or never\n"
    "  -h, --help         show this help\n"
    "      --version      show the version\n"
    "\n"
    "Examples:\n"
    "  echo 0001000f000002000500021112000b00024000 | sbcdump\n"
    "  tcpdump -U -w - sctp | sbcdump\n"
    "  sbcdump --flow trace.pcapng\n";

/* The number of the word among `words`, which end with NULL. */
static int choose(const char *option, const char *word, const char *const *words, const char *hint)
{
    for (int i = 0; words[i]; i++)
        if (strcmp(word, words[i]) == 0)
            return i;
    tool_usage("%s: '%s' is not %s", option, word, hint);
}

static bool wants_colour(const char *when)
{
    static const char *const words[] = {"never", "always", "auto", NULL};
    const char *unwanted = getenv("NO_COLOR"), *terminal = getenv("TERM");
    int choice = choose("--color", when, words, "auto, always or never");
    return choice == 1 || (choice == 2 && isatty(STDOUT_FILENO) && !(unwanted && *unwanted) &&
                           !(terminal && strcmp(terminal, "dumb") == 0));
}

static void set_view(struct dump *dump, enum view view)
{
    if (dump->view != VIEW_NONE && dump->view != view)
        tool_usage("choose one of --json, --explain and --flow");
    dump->view = view;
}

static void read_options(struct dump *dump, int argc, char **argv)
{
    static const char *const forms[] = {"auto", "raw", "hex", "json", "capture", NULL};
    static const struct option options[] = {
        {"json", no_argument, NULL, VIEW_JSON},  {"explain", no_argument, NULL, VIEW_EXPLAIN},
        {"flow", no_argument, NULL, VIEW_FLOW},  {"check", no_argument, NULL, 'k'},
        {"all", no_argument, NULL, 'a'},         {"from", required_argument, NULL, 'f'},
        {"color", required_argument, NULL, 'C'}, {0}};
    const char *colour = "auto";
    for (int option; (option = tool_option(argc, argv, "a", options)) != -1;) {
        if (option == 'k')
            dump->check = true;
        else if (option == 'a')
            dump->printout.all = true;
        else if (option == 'f')
            dump->form = (enum form)choose("--from", optarg, forms, "raw, hex, json or capture");
        else if (option == 'C')
            colour = optarg;
        else
            set_view(dump, (enum view)option);
    }
    dump->printout.colour = wants_colour(colour);
    if (dump->view == VIEW_NONE && !dump->check)
        dump->view = VIEW_TABLE;
}

static void carry_on(int signal)
{
    (void)signal;
}

/*
 * Ctrl-C also ends a tcpdump that feeds us. We wait for the end of its output, so that the
 * unanswered requests are still listed.
 */
static void outlive_interrupt(void)
{
    struct stat input;
    if (fstat(STDIN_FILENO, &input) == 0 && S_ISFIFO(input.st_mode))
        sigaction(SIGINT,
                  &(struct sigaction){.sa_handler = carry_on,
                                      .sa_flags = (int)(SA_RESETHAND | SA_RESTART)},
                  NULL);
}

int main(int argc, char **argv)
{
    tool_init("sbcdump", help);
    struct dump dump = {0};
    read_options(&dump, argc, argv);
    if (optind == argc && dump.view == VIEW_FLOW)
        outlive_interrupt();
    if (optind == argc)
        dump_file(&dump, "-");
    for (int i = optind; i < argc; i++)
        dump_file(&dump, argv[i]);
    dump_finish(&dump);
    return tool_status();
}
