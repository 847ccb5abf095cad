/* Exponentials. Each is a power of 2, whose whole part goes to the exponent and whose rest goes to a polynomial. */
#pragma once

#include <math/tables.h>

/* 2 to the power x times `factor`. */
SHARED static void power_of_product(real *power, const real *x, const struct long_real *factor) {
    /* With exponents that add up to more than this, the product is at least 2^11, and its power is out of range. */
    enum { LARGEST_EXPONENT = 12 };
    if (x->exponent + factor->head.exponent > LARGEST_EXPONENT) {
        set_int(power, 1, x->is_negative == factor->head.is_negative ? OUT_OF_RANGE : -OUT_OF_RANGE);
        return;
    }
    int whole = take_whole_of_product(power, x, factor);
    evaluate_times(power, &power_curve, power);
    add(power, power, &one);
    power->exponent += whole;
}

static void real_exp(real *power, const real *x) { power_of_product(power, x, &long_log2_e); }

/* Below 1/4 the 1 is never added, so nothing cancels. */
static void real_exp_less_one(real *result, const real *x) {
    if (x->exponent < -1) {
        multiply(result, x, &log2_e);
        evaluate_times(result, &power_curve, result);
    } else {
        real_exp(result, x);
        subtract(result, result, &one);
    }
}

static const struct long_real long_one = {{HALF, 1, 0}, {0, ZERO_EXPONENT, 0}};

/* `factor` is log2 of the base. */
static number exponential(number x, const struct long_real *factor) {
    real parts;
    enum kind kind = unpack(&parts, x);
    if (kind == INFINITE || kind == NOT_A_NUMBER)
        return kind == INFINITE && parts.is_negative ? 0 : x;
    power_of_product(&parts, &parts, factor);
    return pack(&parts);
}

static number exponential_less_one(number x) {
    real parts;
    enum kind kind = unpack(&parts, x);
    if (kind != ORDINARY)
        return kind == INFINITE && parts.is_negative ? -1 : x;
    real_exp_less_one(&parts, &parts);
    return pack(&parts);
}
