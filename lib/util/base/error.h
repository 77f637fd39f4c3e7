/* How library code fails: it fills a struct error and returns false or NULL. */
#ifndef UTIL_BASE_ERROR_H
#define UTIL_BASE_ERROR_H

#include <stdbool.h>

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* The exit status of every tool. */
enum status {
    STATUS_DONE = 0,
    STATUS_NETWORK = 1, /* the network did not do all of it */
    STATUS_USAGE = 2,   /* wrong usage or configuration */
    STATUS_INPUT = 3,   /* input refused, nothing sent */
    STATUS_SYSTEM = 4,
};

enum {
    ERROR_TEXT_SIZE = 1024
};

/* Starts out as {0}. The text reads "place: what is wrong; what to do". */
struct error {
    enum status status;
    char text[ERROR_TEXT_SIZE];
};

/* Does nothing if an error is already set. The text is made valid UTF-8, whatever it quotes. */
void error_set(struct error *error, enum status status, const char *format, ...) PRINTF_LIKE(3, 4);

/* Puts "place: " before the text. */
void error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

static inline bool error_false(void)
{
    return false;
}

/* For `return fail(...)` and `return fail_at(...)`. */
#define fail(...) (error_set(__VA_ARGS__), error_false())
#define fail_at(...) (error_prefix(__VA_ARGS__), error_false())

#endif
