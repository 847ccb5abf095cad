/* What the parts of stdio share. The compiler defines HAS_FILES for a program that uses files. */
#pragma once

#include <stdio.h>

#if HAS_FILES

/* The bits of a stream's mode. A stream that is closed has none. */
enum { READS = 1, WRITES = 2, APPENDS = 4, IS_UNBUFFERED = 8 };

/* C promises room for only one, but lexers often give back a few. */
enum { MOST_GIVEN_BACK = 8 };

struct __stream {
    int has_failed, has_met_end;
    unsigned mode;
    /* Null for the console. */
    struct file *file;
    /* No file reaches the last position that a word can hold. A seek past it leaves the excess in `beyond`. */
    unsigned position;
    long beyond;
    /* A stack of what ungetc has given back and scanf has looked at. */
    unsigned given_back_count;
    int given_back[MOST_GIVEN_BACK];
    /* What fileno gives. */
    int number;
    FILE *next;
};

/* Every stream, the newest first. */
extern FILE *__streams;

/* The next character, which stays unread. */
int __peek_stream(FILE *stream);
/* A function that writes calls the first for each character, and the second as it ends. Each gives 0 if it fails. */
int __write_stream(FILE *stream, int c);
int __end_output(FILE *stream);
/* Saves and lets go of the stream's file, and leaves it closed. It gives 0 or EOF. */
int __detach(FILE *stream);

#else

struct __stream {
    int has_failed;
};

/* The next character of the console, which stays unread. It does not use up the room that ungetc is promised. */
int __peek(void);

#endif

/* Each says whether the stream goes that way, and marks it as failed if not. */
int __can_read(FILE *stream);
int __can_write(FILE *stream);

#define is_length_letter(c) ((c) == 'l' || (c) == 'h' || (c) == 'j' || (c) == 'z' || (c) == 't' || (c) == 'L')

/* The body of a variadic function that hands the `arguments` after its `format` to another. It needs <stdarg.h>. */
#define WITH_ARGUMENTS(call)     \
    va_list arguments;           \
    va_start(arguments, format); \
    return call
