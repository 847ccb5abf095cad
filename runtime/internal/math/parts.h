/* The functions that take a number apart, and whose results are exact: exponents, scaling and remainders. */
#pragma once

#include <limits.h>
#include <math/real.h>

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
