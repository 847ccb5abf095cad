/* erf and erfc. */
#pragma once

#include <math/exponential.h>

/* e^(x^2). The exponential would magnify any error in the square, so x is split into a head, whose square is exact, and
   the rest. */
static void exp_of_square(real *power, const real *x) {
    real head = *x, rest, sum;
    keep_head(&head);
    subtract(&rest, x, &head);
    add(&sum, x, &head);
    multiply(&rest, &rest, &sum);
    real_exp(&rest, &rest);
    multiply(power, &head, &head);
    real_exp(power, power);
    multiply(power, power, &rest);
}

/* The step of the trapezium rule is 15/32. */
enum { STEP = 15, STEP_EXPONENT = -5 };

/* 2x times the sum of e^(-t^2) / (t^2 + x^2) over the steps. That for t = 0 counts half. */
static void sum_heights(real *sum, const real *x) {
    real square, term;
    multiply(&square, x, x);
    divide(sum, &one, &square);
    sum->exponent--;
    for (int n = sizeof bell_heights / sizeof *bell_heights; n; n--) {
        set_int(&term, n * STEP, STEP_EXPONENT);
        multiply(&term, &term, &term);
        add(&term, &term, &square);
        divide(&term, &bell_heights[n - 1], &term);
        add(sum, sum, &term);
    }
    multiply(sum, sum, x);
    sum->exponent++;
}

/* erfc, for x of 1 or more. It is 2x e^(-x^2) / pi times the integral of e^(-t^2) / (t^2 + x^2) over t above zero. The
   trapezium rule finds that to the last bit, once the pole at t = ix is allowed for (Chiarella and Reichel). */
static void error_tail(real *tail, const real *x) {
    real reach, term;
    set_int(&reach, STEP, STEP_EXPONENT);
    divide(&reach, &pi, &reach);
    sum_heights(tail, x);
    exp_of_square(&term, x);
    multiply(&term, &term, &reach);
    divide(tail, tail, &term);
    /* While x is below pi / step, the pole takes away 2 / (e^(2x pi / step) - 1). */
    subtract(&term, x, &reach);
    if (term.is_negative) {
        multiply(&term, x, &reach);
        term.exponent++;
        real_exp_less_one(&term, &term);
        divide(&term, &one, &term);
        term.exponent++;
        subtract(tail, tail, &term);
    }
}

/* Replaces x with erf of its size. From 2^3 up, erfc is lost beside 1. */
static void take_error_function(real *x) {
    x->is_negative = 0;
    if (x->exponent < 1) {
        evaluate_odd(x, &error_curve, x);
    } else if (x->exponent > 3) {
        *x = one;
    } else {
        real tail;
        error_tail(&tail, x);
        subtract(x, &one, &tail);
    }
}

static number error_function(number x) {
    real parts;
    if (unpack(&parts, x) == NOT_A_NUMBER)
        return x;
    take_error_function(&parts);
    return pack_signed(&parts, sign_of(x));
}

/* From 2^5 up, the result is too small for any type. */
static number error_complement(number x) {
    real parts, tail;
    enum kind kind = unpack(&parts, x);
    if (kind == NOT_A_NUMBER)
        return x;
    if (parts.is_negative || parts.exponent < 1) {
        take_error_function(&parts);
        add_or_subtract(&tail, &one, &parts, !sign_of(x));
    } else if (parts.exponent > 5) {
        set_int(&tail, kind != INFINITE, -OUT_OF_RANGE);
    } else {
        error_tail(&tail, &parts);
    }
    return pack(&tail);
}
