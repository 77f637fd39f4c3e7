/* caprecv: the HTTPS door for CBEs, and the listener for health and metrics. */
#include "common/tool.h"

static const char help[] = "Usage: caprecv [-c FILE] [--if-configured | --check]\n"
                           "Take CAP messages over HTTPS, and serve health and metrics.\n";

static const struct option options[] = {
    {"config", required_argument, NULL, 'c'},
    {"if-configured", no_argument, NULL, 'i'},
    {"check", no_argument, NULL, 'k'},
    {0},
};

int main(int argc, char **argv)
{
    tool_init("caprecv", help);
    const char *path = NULL;
    bool optional = false;
    for (int letter; (letter = tool_option(argc, argv, "c:", options)) != -1;) {
        path = letter == 'c' ? optarg : path;
        optional |= letter != 'c';
    }
    struct config config;
    tool_config(&config, path);
    if (config.http.listen || config.metrics.listen || !optional)
        tool_usage("this build cannot listen");
    config_release(&config);
    return STATUS_DONE;
}
