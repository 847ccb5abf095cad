/* What the parts of stdio share. */
#pragma once

#include <stdio.h>

struct __stream {
    int has_failed;
};

/* Each says whether the stream goes that way, and marks it as failed if not. */
int __can_read(FILE *stream);
int __can_write(FILE *stream);

/* The next character of the console, which stays unread. It does not use up the room that ungetc is promised. */
int __peek(void);

/* The body of a variadic function that hands the `arguments` after its `format` to another. It needs <stdarg.h>. */
#define WITH_ARGUMENTS(call)     \
    va_list arguments;           \
    va_start(arguments, format); \
    return call
