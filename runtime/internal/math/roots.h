/* Square roots and hypotenuses. */
#pragma once

#include <math/real.h>

/* The significand to go with an even exponent: from 1/4 to 1. */
static fixed radicand(const real *x) { return x->exponent & 1 ? x->significand >> 1 : x->significand; }

/* Newton's method, with the same rough slope in every step. The root starts with 15 bits, and each step adds 14. */
static fixed fixed_root(fixed square) {
    fixed root = rough_root(square), inverse = rough_inverse(root);
    for (int bits = 15; bits < PRECISION; bits += 14) {
        fixed short_by = fixed_sum(square, fixed_product(root, root), 1);
        if (top_bit(short_by))
            break;
        root = fixed_sum(root, fixed_product(short_by, inverse), 0);
    }
    return root;
}

static void real_root(real *root, const real *x) {
    set(root, x->significand ? fixed_root(radicand(x)) : 0, (x->exponent + 1) >> 1, 0);
}

static number square_root(number x) {
    real square;
    enum kind kind = unpack(&square, x);
    if (square.is_negative && (kind == ORDINARY || kind == INFINITE))
        return domain_error();
    if (kind != ORDINARY)
        return x;
    /* As whole numbers, the root rounds up if the square is above (whole + 1/2)^2. The top halves of the two squares
       cancel, so it does not matter that they overflow. */
    fixed size = radicand(&square), whole = fixed_root(size) >> GUARD_BITS;
    fixed rest = (size << (PRECISION - GUARD_BITS)) - whole * whole;
    whole += top_bit(whole - rest);
    /* A root is never out of range. Its top bit adds one to the exponent. */
    unsigned stored = (unsigned)(square.exponent + 2 * BIAS - 3) / 2;
    return from_bits(whole + from_top_word(stored << EXPONENT_PLACE));
}

static number hypotenuse(number x, number y) {
    real a, b;
    enum kind first = unpack(&a, x), second = unpack(&b, y);
    if (first == INFINITE || second == INFINITE)
        return INFINITY;
    if (first == NOT_A_NUMBER || second == NOT_A_NUMBER)
        return NAN;
    multiply(&a, &a, &a);
    multiply(&b, &b, &b);
    add(&a, &a, &b);
    real_root(&a, &a);
    return pack(&a);
}
