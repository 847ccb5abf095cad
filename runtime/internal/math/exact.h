/* The functions that need only a number's bits: those that classify, compare, step and round to whole numbers. */
#pragma once

#include <math/number.h>

static int classify(number x) {
    if (!is_finite(x))
        return is_infinite(x) ? FP_INFINITE : FP_NAN;
    return stored_exponent(x) ? FP_NORMAL : is_zero(x) ? FP_ZERO : FP_SUBNORMAL;
}

static number copy_sign(number x, number y) { return with_sign(sign_of(y), size_of(x)); }
static number smaller(number x, number y) { return x < y || is_nan(y) ? x : y; }
static number larger(number x, number y) { return x > y || is_nan(y) ? x : y; }

static number positive_difference(number x, number y) {
    number difference = x <= y ? 0 : x - y;
    return is_infinite(difference) && is_finite(x) && is_finite(y) ? overflow(0) : difference;
}

enum rounding { TOWARDS_ZERO, AWAY_FROM_ZERO, TIES_AWAY, TIES_TO_EVEN };

static int rounds_to_one(fixed size, enum rounding rule) {
    fixed half = ONE_BITS - from_top_word(1 << EXPONENT_PLACE);
    return rule == AWAY_FROM_ZERO ? size != 0 : rule == TIES_AWAY ? size >= half : rule == TIES_TO_EVEN && size > half;
}

/* Adds just enough to carry out of the fraction when the rule says so, and then clears the fraction. */
static number to_whole(number x, enum rounding rule) {
    if (stored_exponent(x) < BIAS)
        return with_sign(sign_of(x), rounds_to_one(size_of(x), rule) ? ONE_BITS : 0);
    int fraction_bits = BIAS + PRECISION - 1 - stored_exponent(x);
    if (fraction_bits <= 0)
        return x;
    fixed bits = bits_of(x), unit = (fixed)1 << fraction_bits, fraction = unit - 1;
    if (rule == AWAY_FROM_ZERO)
        bits += fraction;
    else if (rule == TIES_AWAY || (rule == TIES_TO_EVEN && bits & unit))
        bits += unit >> 1;
    else if (rule == TIES_TO_EVEN)
        bits += fraction >> 1;
    return from_bits(bits & ~fraction);
}

static number round_down(number x) { return to_whole(x, sign_of(x) ? AWAY_FROM_ZERO : TOWARDS_ZERO); }
static number round_up(number x) { return to_whole(x, sign_of(x) ? TOWARDS_ZERO : AWAY_FROM_ZERO); }

static number split_whole(number x, number *whole) {
    *whole = to_whole(x, TOWARDS_ZERO);
    return copy_sign(is_infinite(x) ? 0 : x - *whole, x);
}

/* The neighbour of x, which is not a NaN. */
static number next_number(number x, int is_upwards) {
    number next = is_zero(x) ? with_sign(!is_upwards, 1) : from_bits(bits_of(x) + (is_upwards != sign_of(x) ? 1 : -1));
    if (classify(next) != FP_NORMAL)
        errno = ERANGE;
    return next;
}

/* y may be of a wider type. */
#define NEXT_TOWARDS(x, y) (x < y ? next_number(x, 1) : x > y ? next_number(x, 0) : is_nan(x) ? x : y)
