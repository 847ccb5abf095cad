/* Long decimal numbers, through which doubles are printed and read exactly. */
#pragma once

/* The longest double has 767 significant digits. */
#define DECIMAL_DIGITS 790

/* One operation multiplies or divides by at most 2 to this power, which has four digits. */
enum { MOST_BITS = 12, MOST_NEW_DIGITS = 4 };

/* The digits run from `first` to `end`, within `room`. The value is 0.d0d1d2... times 10 to the power `point`. Zero has
   no digits. */
struct decimal {
    unsigned *first, *end;
    int point;
    /* Whether non-zero digits have been dropped from the end. */
    int is_inexact;
    unsigned room[MOST_NEW_DIGITS + DECIMAL_DIGITS];
};

/* Multiplies by 2 to the power `bits`, and adds a number under 4096 that lines up with the last digit. There must be
   room for new digits before the first. */
void __decimal_multiply(struct decimal *number, unsigned bits, unsigned addend);
/* Divides a whole number, all of whose digits are stored, by 2 to the power `bits`, and drops the fraction. */
void __decimal_divide(struct decimal *number, unsigned bits);
/* Zero for a place outside the stored digits. */
unsigned __decimal_digit(const struct decimal *number, int place);
