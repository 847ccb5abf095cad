/* The functions whose results are exact, and that need only a number's bits. */
#pragma once

#include <limits.h>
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
    fixed half = ONE_BITS - HIDDEN_BIT;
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

static number split_exponent(number x, int *exponent) {
    *exponent = 0;
    if (!is_ordinary(x))
        return x;
    int stored;
    fixed significand = significand_of(x, &stored);
    *exponent = stored - (BIAS - 1);
    return from_parts(sign_of(x), BIAS - 1, significand);
}

static int exponent_as_int(number x) {
    if (!is_ordinary(x)) {
        errno = EDOM;
        return is_zero(x) ? FP_ILOGB0 : is_nan(x) ? FP_ILOGBNAN : INT_MAX;
    }
    int stored;
    significand_of(x, &stored);
    return stored - BIAS;
}

static number exponent_as_number(number x) {
    if (is_ordinary(x))
        return exponent_as_int(x);
    return is_zero(x) ? overflow(1) : from_bits(size_of(x));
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
    int stored, lowest;
    fixed rest = significand_of(x, &stored), divisor = significand_of(y, &lowest);
    for (;; stored--, rest <<= 1, *quotient <<= 1) {
        if (rest >= divisor) {
            rest -= divisor;
            *quotient |= 1;
        }
        if (stored == lowest)
            break;
    }
    if (!rest)
        return with_sign(sign_of(x), 0);
    for (; !(rest & HIDDEN_BIT) && stored > 1; stored--)
        rest <<= 1;
    for (; stored < 1; stored++)
        rest >>= 1;
    return from_parts(sign_of(x), stored, rest);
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
