/* tgamma and lgamma. A polynomial gives the logarithm near 2, and gamma(x + 1) = x gamma(x) leads there. */
#pragma once

#include <math/logarithm.h>
#include <math/trigonometry.h>

/* ln gamma(2 + z), for z within 1/2 of zero. */
static void log_gamma_near_two(real *result, const real *z) {
    evaluate_times(result, &gamma_curve, z);
    add(result, result, &gamma_slope);
    multiply(result, result, z);
}

/* The product of the factors z + k that lie between gamma(2 + z) and gamma(whole + z). */
static void multiply_factors(real *product, int whole, const real *z) {
    *product = one;
    for (int k = whole < 2 ? whole : 2; k < (whole < 2 ? 2 : whole); k++) {
        real factor;
        set_int(&factor, k, 0);
        add(&factor, &factor, z);
        multiply(product, &factor, product);
    }
}

/* sin(pi x), for x of 1 or more in size. Bits above the units give whole turns, and twice the rest is quarters. */
static void half_turn_sine(real *sine, const real *x) {
    set(sine, shift_left(x->significand, x->exponent - 1), 2, x->is_negative);
    int quarters = take_whole(sine);
    quarter_sine(sine, quarters, sine);
}

static int is_negative_whole(const real *x) { return x->is_negative && parity_of(x) != NOT_WHOLE; }

static number gamma_function(number x) {
    real z, result, product;
    enum kind kind = unpack(&z, x);
    if (kind == NOT_A_NUMBER || (kind == INFINITE && !z.is_negative))
        return x;
    if (kind == ZERO)
        return overflow(z.is_negative);
    if (is_negative_whole(&z))
        return domain_error();
    /* From 2^8 up the result is out of any type's range. Below zero its sign is that of sin(pi x). */
    if (z.exponent > 8) {
        if (!z.is_negative)
            return overflow(0);
        half_turn_sine(&result, &z);
        result.exponent = -OUT_OF_RANGE;
        return pack(&result);
    }
    int whole = take_whole(&z);
    log_gamma_near_two(&result, &z);
    real_exp(&result, &result);
    multiply_factors(&product, whole, &z);
    if (whole < 2)
        divide(&result, &result, &product);
    else
        multiply(&result, &result, &product);
    return pack(&result);
}

/* ln gamma x, for x below 16 in size, which it uses up. */
static void log_gamma_of_small(real *result, real *x) {
    int whole = take_whole(x);
    log_gamma_near_two(result, x);
    /* Near 1 the only factor is 1 + z, and all of z matters. */
    real factors = *x;
    if (whole == 1) {
        take_log_of_one_plus(&factors);
    } else {
        multiply_factors(&factors, whole, x);
        take_logarithm(&factors, &ln_2);
    }
    add_or_subtract(result, result, &factors, whole < 2);
}

/* (x - 1/2) ln x - x + ln sqrt(2 pi) + 1 / 12x - 1 / 360x^3 + ..., which is good to the last bit from 16 up. */
static void stirling(real *result, const real *x) {
    static const fixed terms[] = {
        NEARLY_ONE / 360360 * 691, NEARLY_ONE / 1188, NEARLY_ONE / 1680, NEARLY_ONE / 1260, NEARLY_ONE / 360,
        NEARLY_ONE / 12,
    };
    static const struct polynomial series = {terms, sizeof terms / sizeof *terms, 0, 0, 1};
    static const real half = {HALF, 0, 0};
    real term = *x;
    take_logarithm(&term, &ln_2);
    subtract(result, x, &half);
    multiply(result, result, &term);
    subtract(result, result, x);
    divide(&term, &one, x);
    evaluate_odd(&term, &series, &term);
    add(&term, &term, &ln_root_two_pi);
    add(result, result, &term);
}

static number log_gamma(number x) {
    real parts, result;
    enum kind kind = unpack(&parts, x);
    if (kind == INFINITE || kind == NOT_A_NUMBER)
        return from_bits(size_of(x));
    if (kind == ZERO || is_negative_whole(&parts))
        return overflow(0);
    if (parts.exponent <= 4) {
        log_gamma_of_small(&result, &parts);
        return pack(&result);
    }
    parts.is_negative = 0;
    stirling(&result, &parts);
    if (sign_of(x)) {
        /* Euler's reflection: gamma(x) gamma(-x) = -pi / (x sin(pi x)). */
        real both;
        half_turn_sine(&both, &parts);
        multiply(&both, &both, &parts);
        divide(&both, &pi, &both);
        take_logarithm(&both, &ln_2);
        subtract(&result, &both, &result);
    }
    return pack(&result);
}
