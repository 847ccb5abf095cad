/* Reads a floating-point number a character at a time, for strtod and for scanf, which cannot look further ahead. */
#pragma once

#include <decimal.h>

struct float_reader {
    /* What was read last. */
    enum { NOTHING, SIGN, FIRST_ZERO, DIGITS, MARKER, EXPONENT_SIGN, EXPONENT, LETTERS, NAN_TAG, NAN_CLOSED } state;
    /* Whether what has been read is a number, and not just the start of one. */
    int is_whole;
    int is_negative, has_point, has_negative_exponent;
    unsigned base;
    /* "infinity" or "nan", and how much of it has been read. */
    const char *word;
    int letters;
    /* There may be more digits than an int can count. */
    long point, exponent;
    struct decimal number;
};

void __start_float(struct float_reader *reader);
/* Takes the character if a number could go on that way, and says whether it did. */
int __continue_float(struct float_reader *reader, int c);
/* Each gives the value as it was when `is_whole` was last true, and sets errno if that is out of range. */
double __finish_double(struct float_reader *reader);
float __finish_float(struct float_reader *reader);
