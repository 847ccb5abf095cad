/* The numbers that the functions work with between their argument and their result.

   A `real` has a fixed-point significand, with 8 bits more than a float's or 11 more than a double's, and an exponent
   that does not overflow. So its arithmetic can drop low bits where a float's must round them, and has no special
   cases. The few errors that gather stay in the guard bits, and the result is rounded once, by `pack`.

   A function that gives a real stores it through its first argument, which may be one of its operands too. */
#pragma once

#include <math/fixed.h>

/* The size is the significand, from 1/2 to 1, times 2 to the power of the exponent. */
typedef struct {
    fixed significand;
    int exponent, is_negative;
} real;

/* The sum of two, for more precision. The head has no more than GUARD_BITS, so a `number` times it is exact. */
struct long_real {
    real head, tail;
};

/* The sizes of the terms, from the highest power down. Their signs are all positive, or else alternate. They are for an
   argument that is multiplied by 2^scale, and their sum is to be multiplied by 2^exponent. */
struct polynomial {
    const fixed *terms;
    int count, scale, exponent, alternates;
};

enum {
    GUARD_BITS = WIDTH - PRECISION,
    /* Zero has no significand. This exponent is below any other real's, and twice it still fits an int. */
    ZERO_EXPONENT = -10000,
    /* A power of 2 that takes any `number` out of range. */
    OUT_OF_RANGE = 4000,
};

static const real one = {HALF, 1, 0};

/* Making reals, and rounding them. */

/* The significand need not have its top bit set. */
SHARED static void set(real *x, fixed significand, int exponent, int is_negative) {
    if (!significand) {
        exponent = ZERO_EXPONENT;
        is_negative = 0;
    } else if (!top_bit(significand)) {
        for (; !top_word(significand); significand <<= 16)
            exponent -= 16;
        unsigned places = leading_zeros(top_word(significand));
        significand = shift_left(significand, places);
        exponent -= places;
    }
    *x = (real){significand, exponent, is_negative};
}

/* n times 2 to the power `exponent`. */
SHARED static void set_int(real *x, int n, int exponent) {
    set(x, from_top_word(n < 0 ? -n : n), exponent + 16, n < 0);
}

enum kind { ORDINARY, ZERO, INFINITE, NOT_A_NUMBER };

/* Infinity comes out as twice the largest power of 2. */
SHARED static enum kind unpack(real *parts, number x) {
    fixed significand = shift_left(bits_of(x), GUARD_BITS) & ~HALF;
    int stored = stored_exponent(x);
    enum kind kind = ORDINARY;
    if (stored == TOP_EXPONENT)
        kind = significand ? NOT_A_NUMBER : INFINITE;
    if (stored)
        significand |= HALF;
    set(parts, significand, (stored ? stored : 1) + 1 - BIAS, 0);
    parts->is_negative = sign_of(x);
    return top_word(parts->significand) ? kind : ZERO;
}

static int is_size_one(const real *x) { return x->exponent == 1 && x->significand == HALF; }

/* The nearest `number`, and the even one of two. It is a range error if that is infinite, or is zero when x is not. */
SHARED static number pack(const real *x) {
    int stored = x->exponent - 1 + BIAS;
    fixed kept = x->significand;
    if (stored >= TOP_EXPONENT) {
        kept = HALF;
        stored = TOP_EXPONENT;
    }
    /* A subnormal loses bits. The lowest records whether any was set, so that over a half is not taken for a tie. */
    for (; stored < 1 && kept & ~(fixed)1; stored++)
        kept = kept >> 1 | (kept & 1);
    unsigned guard = WORD(kept, 0) & ((1 << GUARD_BITS) - 1);
    kept = shift_right(kept, GUARD_BITS);
    if (guard + (WORD(kept, 0) & 1) > 1 << (GUARD_BITS - 1))
        kept = fixed_sum(kept, 1, 0);
    /* A carry out of the rounding goes into the exponent. */
    number result = from_parts(x->is_negative, stored < 1 ? 1 : stored, kept);
    if (!is_finite(result) || (!kept && top_word(x->significand)))
        errno = ERANGE;
    return result;
}

/* The nearest `number` to the size of x, with another sign. */
static number pack_signed(real *x, int is_negative) {
    x->is_negative = is_negative;
    return pack(x);
}

/* ldexp. Only a result outside the normal numbers needs rounding. */
static number times_power_of_two(number x, long exponent) {
    if (!is_ordinary(x))
        return x;
    int stored;
    fixed significand = significand_of(x, &stored);
    stored += exponent > OUT_OF_RANGE ? OUT_OF_RANGE : exponent < -OUT_OF_RANGE ? -OUT_OF_RANGE : exponent;
    if (stored > 0 && stored < TOP_EXPONENT)
        return from_parts(sign_of(x), stored, significand);
    return pack(&(real){significand << GUARD_BITS, stored + 1 - BIAS, sign_of(x)});
}

/* Arithmetic. */

SHARED static void add_or_subtract(real *sum, const real *a, const real *b, int subtracts) {
    int is_negative = a->is_negative, differ = is_negative ^ b->is_negative ^ subtracts;
    int gap = a->exponent - b->exponent;
    if (gap < 0) {
        const real *larger = b;
        b = a;
        a = larger;
        gap = -gap;
        is_negative ^= differ;
    }
    int exponent = a->exponent;
    fixed aligned = shift_right(b->significand, gap), size = fixed_sum(a->significand, aligned, differ);
    /* The top bit of `a` is set unless it is zero, so the other two top bits show whether there was a borrow or a
       carry. */
    if (differ && top_bit(aligned & size)) {
        size = fixed_sum(0, size, 1);
        is_negative ^= 1;
    } else if (!differ && top_bit(a->significand & (aligned | ~size))) {
        size = shift_right(size, 1) | HALF;
        exponent++;
    }
    set(sum, size, exponent, is_negative);
}

static void add(real *sum, const real *a, const real *b) { add_or_subtract(sum, a, b, 0); }
static void subtract(real *difference, const real *a, const real *b) { add_or_subtract(difference, a, b, 1); }

/* It is quicker if `a` is the one with fewer bits. It is exact for a `number` and a real with no more than
   GUARD_BITS. */
SHARED static void multiply(real *product, const real *a, const real *b) {
    fixed size = fixed_product(a->significand, b->significand);
    set(product, size, a->exponent + b->exponent, a->is_negative ^ b->is_negative);
}

/* Multiplying both by a rough inverse leaves a divisor of 1 - e, for a small e. Multiplying both by 1 + e then leaves
   1 - e^2, and so on until the divisor is 1 (Goldschmidt). */
SHARED static void divide(real *quotient, const real *a, const real *b) {
    fixed inverse = rough_inverse(b->significand), size = fixed_product(inverse, a->significand);
    for (fixed e = ~fixed_product(inverse, b->significand) << 1; e; e = fixed_product(e, e))
        size = fixed_sum(size, fixed_product(e, size), 0);
    set(quotient, size, a->exponent - b->exponent + 1, a->is_negative ^ b->is_negative);
}

/* Horner's rule, in fixed point. The first sums are small, so their top words are zero and cost nothing. */
SHARED static void evaluate(real *value, const struct polynomial *curve, const real *x) {
    int places = -x->exponent - curve->scale, subtracts = x->is_negative ^ curve->alternates;
    fixed size = places < 0 ? NEARLY_ONE : shift_right(x->significand, places);
    const fixed *term = curve->terms, *last = term + curve->count - 1;
    fixed sum = *term;
    do {
        fixed product = fixed_product(sum, size);
        sum = fixed_sum(*++term, product, subtracts);
    } while (term != last);
    set(value, sum, curve->exponent, 0);
}

/* x times the polynomial's value at x. */
SHARED static void evaluate_times(real *value, const struct polynomial *curve, const real *x) {
    real factor;
    evaluate(&factor, curve, x);
    multiply(value, x, &factor);
}

/* x times the polynomial's value at x^2. */
static void evaluate_odd(real *value, const struct polynomial *curve, const real *x) {
    real factor;
    multiply(&factor, x, x);
    evaluate(&factor, curve, &factor);
    multiply(value, x, &factor);
}

/* The nearest whole number to x times 2^places, which is below 2^14. */
static int nearest_whole(const real *x, int places) {
    unsigned shift = 15 - x->exponent - places;
    int size = shift < 16 ? ((top_word(x->significand) >> shift) + 1) / 2 : 0;
    return x->is_negative ? -size : size;
}

/* Takes the nearest whole number from x, exactly, and gives it. */
SHARED static int take_whole(real *x) {
    int whole = nearest_whole(x, 0);
    if (whole) {
        fixed fraction = shift_left(x->significand, x->exponent);
        int rounds_up = top_bit(fraction);
        set(x, fixed_sum(0, fraction, rounds_up), 0, x->is_negative ^ rounds_up);
    }
    return whole;
}

/* The same for the product of a `number` and a long real. What is left keeps its precision, though the whole part may
   be in the thousands. */
SHARED static int take_whole_of_product(real *rest, const real *x, const struct long_real *factor) {
    real small;
    multiply(&small, x, &factor->tail);
    multiply(rest, &factor->head, x);
    int whole = take_whole(rest);
    add(rest, rest, &small);
    return whole + take_whole(rest);
}

/* Cuts x down to the head of a long real. */
static void keep_head(real *x) { x->significand &= ~(NEARLY_ONE >> GUARD_BITS); }
