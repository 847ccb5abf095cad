/* x * y + z with only one rounding. The product and the sum are worked out with twice the width. */
#pragma once

#include <math/real.h>

/* The size is the fraction whose halves are `high` and `low`, times 2 to the power `exponent`. */
struct long_sum {
    int is_negative, exponent;
    fixed high, low;
};

static fixed upper_half(fixed x) { return x >> WIDTH / 2; }
static fixed lower_half(fixed x) { return x & ~(fixed)0 >> WIDTH / 2; }

/* Halving both significands leaves room for a carry and a sign, and no sum of parts overflows. */
static void set_product(struct long_sum *product, const real *x, const real *y) {
    fixed a = x->significand >> 1, b = y->significand >> 1, low = lower_half(a) * lower_half(b);
    fixed middle = upper_half(a) * lower_half(b) + lower_half(a) * upper_half(b) + upper_half(low);
    product->is_negative = x->is_negative ^ y->is_negative;
    product->exponent = x->exponent + y->exponent + 2;
    product->high = upper_half(a) * upper_half(b) + upper_half(middle);
    product->low = middle << WIDTH / 2 | lower_half(low);
}

/* The lowest bit is sticky: it stays set once anything has been shifted out. */
static void raise_exponent(struct long_sum *sum, int exponent) {
    for (; sum->exponent < exponent && (sum->high || sum->low > 1); sum->exponent++) {
        sum->low = sum->high << (WIDTH - 1) | sum->low >> 1 | (sum->low & 1);
        sum->high >>= 1;
    }
    if (sum->exponent < exponent)
        sum->exponent = exponent;
}

static void complement(struct long_sum *sum) {
    sum->high = ~sum->high + (sum->low == 0);
    sum->low = -sum->low;
}

static void add_to_sum(struct long_sum *sum, const real *z) {
    struct long_sum addend = {z->is_negative, z->exponent + 2, z->significand >> 2, 0};
    raise_exponent(sum, addend.exponent);
    raise_exponent(&addend, sum->exponent);
    if (addend.is_negative != sum->is_negative)
        complement(&addend);
    sum->low += addend.low;
    sum->high += addend.high + (sum->low < addend.low);
    if (top_bit(sum->high)) {
        complement(sum);
        sum->is_negative = !sum->is_negative;
    }
}

static number multiply_add(number x, number y, number z) {
    if (!is_ordinary(x) || !is_ordinary(y) || !is_finite(z)) {
        /* There is nothing to round. A finite product must not overflow, though. */
        number result = is_ordinary(x) && is_ordinary(y) ? z : x * y + z;
        return is_nan(result) && !is_nan(x) && !is_nan(y) && !is_nan(z) ? domain_error() : result;
    }
    struct long_sum sum;
    real a, b;
    unpack(&a, x);
    unpack(&b, y);
    set_product(&sum, &a, &b);
    unpack(&a, z);
    add_to_sum(&sum, &a);
    if (!sum.high && !sum.low)
        return 0;
    for (; !top_bit(sum.high); sum.exponent--) {
        sum.high = sum.high << 1 | top_bit(sum.low);
        sum.low <<= 1;
    }
    return pack(&(real){sum.high | (sum.low != 0), sum.exponent, sum.is_negative});
}
