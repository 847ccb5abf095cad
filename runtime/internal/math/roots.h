/* Square roots and hypotenuses. */
#pragma once

#include <math/real.h>

/* The top word of the square root, for x of 1/4 or more. */
static fixed rough_root(fixed x) {
    uint32_t square = x >> (WIDTH - 32);
    /* A straight line and one step of Newton's method give the top byte, or one more. */
    uint16_t top = square >> 16, byte = top / 384 + 90;
    byte = (byte + top / byte) / 2;
    if (byte > top / byte)
        byte--;
    /* A step of long division gives the next byte, or one more. */
    uint16_t rest = top - byte * byte, next = (uint16_t)(rest << 7 | WORD(square, 0) >> 9) / byte;
    uint16_t root = (byte << 8) + next - (next >> 8);
    return from_top_word(word_product(root, root) > square ? root - 1 : root);
}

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
    fixed square = x->exponent & 1 ? x->significand >> 1 : x->significand;
    set(root, square ? fixed_root(square) : 0, (x->exponent + 1) >> 1, 0);
}

/* The root as a whole number of PRECISION bits. It may be a few units too small. */
static fixed nearly_whole_root(fixed square) {
#if WIDTH == 32
    /* One more byte of long division is enough. */
    uint16_t root = top_word(rough_root(square)), half_rest = (square - word_product(root, root)) >> 1;
    return (fixed)root << 8 | half_rest / ((root >> 8) + 1);
#else
    return fixed_root(square) >> GUARD_BITS;
#endif
}

static number square_root(number x) {
    if (sign_of(x) || !is_ordinary(x))
        return sign_of(x) && !is_zero(x) && !is_nan(x) ? domain_error() : x;
    /* With the exponent made even, the significand is from 1/4 to 1. */
    int stored;
    fixed square = significand_of(x, &stored) << GUARD_BITS;
    if (stored & 1)
        square >>= 1;
    /* As whole numbers, the root goes up while the square is above (root + 1/2)^2. The top halves of the two squares
       cancel, so it does not matter that they overflow. */
    fixed root = nearly_whole_root(square), rest = (square << (PRECISION - GUARD_BITS)) - root * root;
    for (rest -= root; !top_bit(rest - 1); rest -= 2 * root)
        root++;
    return from_parts(0, (unsigned)(stored + BIAS) / 2, root);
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
