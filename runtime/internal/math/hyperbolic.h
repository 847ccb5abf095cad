/* The hyperbolic functions and their inverses. Each is written so that nothing cancels near its zero. */
#pragma once

#include <math/logarithm.h>
#include <math/roots.h>

/* (e^x + 1 / e^x) / 2. */
static number hyperbolic_cosine(number x) {
    if (!is_finite(x))
        return from_bits(size_of(x));
    real sum, inverse;
    unpack(&sum, x);
    real_exp(&sum, &sum);
    divide(&inverse, &one, &sum);
    add(&sum, &sum, &inverse);
    sum.exponent--;
    return pack(&sum);
}

/* (g + g / (g + 1)) / 2, where g is e^x - 1. */
static number hyperbolic_sine(number x) {
    real g, sum;
    if (unpack(&g, x) != ORDINARY)
        return x;
    g.is_negative = 0;
    real_exp_less_one(&g, &g);
    add(&sum, &g, &one);
    divide(&sum, &g, &sum);
    add(&sum, &sum, &g);
    sum.exponent--;
    return pack_signed(&sum, sign_of(x));
}

/* g / (g + 2), where g is e^2x - 1. */
static number hyperbolic_tangent(number x) {
    static const real two = {HALF, 2, 0};
    real g, divisor;
    if (unpack(&g, x) == NOT_A_NUMBER)
        return x;
    g.is_negative = 0;
    g.exponent++;
    real_exp_less_one(&g, &g);
    add(&divisor, &g, &two);
    divide(&g, &g, &divisor);
    return pack_signed(&g, sign_of(x));
}

/* ln(1 + x + x^2 / (1 + sqrt(1 + x^2))). */
static number inverse_hyperbolic_sine(number x) {
    real size, square, sum;
    if (unpack(&size, x) != ORDINARY)
        return x;
    size.is_negative = 0;
    multiply(&square, &size, &size);
    add(&sum, &square, &one);
    real_root(&sum, &sum);
    add(&sum, &sum, &one);
    divide(&sum, &square, &sum);
    add(&sum, &sum, &size);
    take_log_of_one_plus(&sum);
    return pack_signed(&sum, sign_of(x));
}

/* ln(1 + (x - 1) + sqrt((x - 1) (x + 1))). */
static number inverse_hyperbolic_cosine(number x) {
    real sum, above;
    enum kind kind = unpack(&sum, x);
    if ((sum.is_negative || sum.exponent < 1) && kind != NOT_A_NUMBER)
        return domain_error();
    if (kind != ORDINARY)
        return x;
    subtract(&above, &sum, &one);
    add(&sum, &sum, &one);
    multiply(&sum, &sum, &above);
    real_root(&sum, &sum);
    add(&sum, &sum, &above);
    take_log_of_one_plus(&sum);
    return pack(&sum);
}

/* ln(1 + 2x / (1 - x)) / 2. */
static number inverse_hyperbolic_tangent(number x) {
    real size, excess;
    if (unpack(&size, x) == NOT_A_NUMBER)
        return x;
    if (size.exponent > 0)
        return is_size_one(&size) ? overflow(size.is_negative) : domain_error();
    size.is_negative = 0;
    subtract(&excess, &one, &size);
    divide(&excess, &size, &excess);
    excess.exponent++;
    take_log_of_one_plus(&excess);
    excess.exponent--;
    return pack_signed(&excess, sign_of(x));
}
