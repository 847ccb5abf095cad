/* The functions whose results are exact. They work on a number's bits. */
#pragma once

#include <limits.h>
#include <math/real.h>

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

static number split_exponent(number x, int *exponent) {
    real parts;
    *exponent = 0;
    if (unpack(&parts, x) != ORDINARY)
        return x;
    *exponent = parts.exponent;
    parts.exponent = 0;
    return pack(&parts);
}

static int exponent_as_int(number x) {
    real parts;
    enum kind kind = unpack(&parts, x);
    if (kind == ORDINARY)
        return parts.exponent - 1;
    errno = EDOM;
    return kind == ZERO ? FP_ILOGB0 : kind == INFINITE ? INT_MAX : FP_ILOGBNAN;
}

static number exponent_as_number(number x) {
    if (is_ordinary(x))
        return exponent_as_int(x);
    return is_zero(x) ? overflow(1) : from_bits(size_of(x));
}

static number times_power_of_two(number x, long exponent) {
    real parts;
    if (unpack(&parts, x) != ORDINARY)
        return x;
    parts.exponent += exponent > OUT_OF_RANGE ? OUT_OF_RANGE : exponent < -OUT_OF_RANGE ? -OUT_OF_RANGE : exponent;
    return pack(&parts);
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

/* Long division of the significands. It gives what is left of x, and the low bits of the quotient. */
static number division_rest(number x, number y, unsigned *quotient) {
    *quotient = 0;
    if (is_nan(x) || is_nan(y))
        return NAN;
    if (is_infinite(x) || is_zero(y))
        return domain_error();
    if (size_of(x) < size_of(y))
        return x;
    real a, b;
    unpack(&a, x);
    unpack(&b, y);
    /* With a spare bit at the top, a difference shows its sign. */
    fixed rest = a.significand >> 1, divisor = b.significand >> 1;
    unsigned bits = 0;
    for (int steps = a.exponent - b.exponent;; steps--, rest <<= 1, bits <<= 1) {
        fixed difference = rest - divisor;
        if (!top_bit(difference)) {
            rest = difference;
            bits |= 1;
        }
        if (!steps)
            break;
    }
    *quotient = bits;
    set(&a, rest, b.exponent + 1, 0);
    return pack_signed(&a, sign_of(x));
}

/* The quotient is rounded to the nearest whole number, and a tie to the even one. */
static number nearest_rest(number x, number y, int *quotient) {
    unsigned whole;
    number rest = division_rest(x, y, &whole), over_by = from_bits(size_of(rest));
    number short_by = from_bits(size_of(y)) - over_by;
    if (short_by < over_by || (short_by == over_by && whole & 1)) {
        rest = with_sign(!sign_of(x), size_of(short_by));
        whole++;
    }
    whole &= INT_MAX;
    *quotient = sign_of(x) == sign_of(y) ? whole : -whole;
    return rest;
}
