/* What printf.rc shares with print_float.rc. */
#pragma once

enum { LEFT = 1, PLUS = 2, SPACE = 4, ALTERNATE = 8, ZEROS = 16, HAS_PRECISION = 32 };

/* One conversion's flags, width and precision. Lengths are unsigned throughout, as a string may be over 32,767 long. */
struct field {
    int flags;
    unsigned width, precision;
};
extern struct field __field;

void __put(int c);
void __put_text(const char *text);
void __put_many(int c, unsigned count);
const char *__sign_text(int is_negative);
/* Writes what goes before a body of `length` characters: padding, and a prefix such as a sign. */
void __open_field(const char *prefix, unsigned length);
void __print_float(const double *value, int letter);
