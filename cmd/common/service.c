#include "common/tool.h"

#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <unistd.h>

int tool_catch_signals(void)
{
    pid_t parent = getppid();
    sigset_t caught;
    sigemptyset(&caught);
    for (const int *number = (const int[]){SIGHUP, SIGINT, SIGTERM, SIGCHLD, 0}; *number; number++)
        sigaddset(&caught, *number);
    sigprocmask(SIG_BLOCK, &caught, NULL);
    signal(SIGCHLD, SIG_DFL); /* if it were ignored, exit statuses would be lost */
    signal(SIGPIPE, SIG_IGN);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (getppid() != parent)
        raise(SIGTERM);
    int fd = signalfd(-1, &caught, SFD_NONBLOCK | SFD_CLOEXEC);
    if (fd < 0) {
        struct error error = {0};
        error_set(&error, STATUS_SYSTEM, "cannot wait for signals: %m");
        tool_die(&error);
    }
    return fd;
}

void tool_allow_many_descriptors(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){limit.rlim_max, limit.rlim_max});
}
