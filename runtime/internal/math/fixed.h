/* Arithmetic on fractions from 0 to 1, in fixed point with as many bits as the floating-point type has. */
#pragma once

#include <math/number.h>

/* For the steps that many functions share. A copy of one at each call would be large, and little faster. */
#define SHARED __attribute__((noinline))
#if WIDTH == 64
#define SHARED_IF_DOUBLE SHARED
#else
#define SHARED_IF_DOUBLE
#endif

#define NEARLY_ONE (~(fixed)0)

static uint32_t word_product(uint16_t a, uint16_t b) { return (uint32_t)a * b; }

/* The product, by long multiplication with a row for each word of `a`. What falls below the last word is left out, so
   the result may be 3 units too small, or 7 for a double. A row of zeros is skipped, so `a` should be the shorter. */
SHARED static fixed fixed_product(fixed a, fixed b) {
#if WIDTH == 32
    uint16_t low = WORD(a, 0) ? word_product(WORD(a, 0), WORD(b, 1)) >> 16 : 0;
    if (!WORD(a, 1))
        return low;
    uint32_t first = word_product(WORD(a, 1), WORD(b, 0)) >> 16;
    return word_product(WORD(a, 1), WORD(b, 1)) + first + low;
#else
    fixed sum = 0;
    for (unsigned row = 0; row != 4; row++, a >>= 16) {
        uint16_t digit = a;
        if (!digit) {
            sum >>= 16;
            continue;
        }
        /* Each column takes the carry from the one before, and the sum moves down a word. */
        uint32_t first = 0, second = 0, third = 0;
        if (row != 0) {
            if (row != 1) {
                if (row != 2)
                    first = word_product(digit, WORD(b, 0));
                second = word_product(digit, WORD(b, 1)) + WORD(sum, 1) + WORD(first, 1);
            }
            third = word_product(digit, WORD(b, 2)) + WORD(sum, 2) + WORD(second, 1);
        }
        uint32_t fourth = word_product(digit, WORD(b, 3)) + WORD(sum, 3) + WORD(third, 1);
        sum = (fixed)fourth << 32 | (uint32_t)WORD(third, 0) << 16 | WORD(second, 0);
    }
    return sum;
#endif
}

/* a + b, or a - b, which is the complement of ~a + b. */
SHARED_IF_DOUBLE static fixed fixed_sum(fixed a, fixed b, int subtracts) {
    uint16_t flip = -subtracts;
    uint32_t two_flips = (uint32_t)flip << 16 | flip;
    fixed flips = (fixed)two_flips << (WIDTH - 32) | two_flips;
    return ((a ^ flips) + b) ^ flips;
}

/* Unlike C's operators, these shift by any number of places. */
SHARED_IF_DOUBLE static fixed shift_right(fixed x, unsigned places) { return places < WIDTH ? x >> places : 0; }
SHARED_IF_DOUBLE static fixed shift_left(fixed x, unsigned places) { return places < WIDTH ? x << places : 0; }

/* For a word that is not zero. */
static unsigned leading_zeros(uint16_t word) {
    static const char in_four_bits[] = {4, 3, 2, 2, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0};
    unsigned zeros = 0;
    for (; !(word >> 12); word <<= 4)
        zeros += 4;
    return zeros + in_four_bits[word >> 12];
}

/* Just under 1 / (2x), to 14 bits, for x of 1/2 or more. */
static fixed rough_inverse(fixed x) { return from_top_word(0x7FFFFFFF / ((uint32_t)top_word(x) + 1)); }
