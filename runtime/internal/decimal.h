/* Long decimal numbers, through which doubles are printed and read exactly. */
#pragma once

/* The longest double has 767 significant digits. */
#define DECIMAL_DIGITS 790

/* The value is 0.d0d1d2... times 10 to the power `point`. Zero has no digits. */
struct decimal {
    int count, point;
    /* Whether non-zero digits have been dropped from the end. */
    int is_inexact;
    /* A multiplication needs room for four more. */
    unsigned digits[DECIMAL_DIGITS + 4];
};

/* Neither `factor` nor `addend` may be over 4096. The addend lines up with the last digit. */
void __decimal_multiply(struct decimal *number, unsigned factor, unsigned addend);
/* Multiplies by 2 to the power `exponent`. */
void __decimal_scale(struct decimal *number, int exponent);
/* Zero for a place outside the stored digits. */
unsigned __decimal_digit(const struct decimal *number, int place);
