/* Allocation that never returns NULL. When memory runs out, a handler ends the program. */
#ifndef UTIL_BASE_MEMORY_H
#define UTIL_BASE_MEMORY_H

#include <stddef.h>

#include "util/base/error.h"

#define COUNT_OF(array) (sizeof(array) / sizeof(array)[0])
#define NEVER_NULL __attribute__((returns_nonnull))

/* The handler must not return. The default is abort(). */
void memory_on_exhaustion(void (*handler)(void));

/* The caller frees what these return. */
void *memory_zeroed(size_t count, size_t size) NEVER_NULL;
void *memory_resize(void *memory, size_t count, size_t size) NEVER_NULL;
void *memory_copy(const void *memory, size_t size) NEVER_NULL;
char *string_copy(const char *text) NEVER_NULL;
char *string_copy_or_null(const char *text);
char *string_part(const char *text, size_t length) NEVER_NULL;
char *string_format(const char *format, ...) PRINTF_LIKE(1, 2) NEVER_NULL;

/*
 * Makes room for item number `count`, zeroed, and returns the array. The array must start as NULL
 * and grow only by this call. Its capacity is then the next power of two, and need not be stored.
 */
void *memory_grow(void *items, size_t count, size_t size) NEVER_NULL;

#endif
