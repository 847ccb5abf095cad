/* Logarithms, and the powers that are found through them.

   x is 2^k m, with m from 3/4 to 3/2. A table has a rough inverse c for m, so short that m c = 1 + r is exact. Then
   log2 x = k - log2 c + log2(1 + r), where the table has log2 c too, and r is small enough for a short polynomial. */
#pragma once

#include <math/exponential.h>

/* log2 x is head + tail + r (log2 e - bend). The head and r are exact, and the tail and the bend are small. */
struct logarithm {
    real head, tail, r, bend;
};

/* Fills in the parts for x = 2^k (1 + excess). */
static void look_up_logarithm(struct logarithm *parts, int k, const real *excess) {
    enum { ROW_OF_ONE = 8 };
    const struct logarithm_row *row = &logarithm_rows[ROW_OF_ONE + nearest_whole(excess, 5)];
    real c;
    set_int(&c, row->inverse, -7);
    multiply(&parts->r, &c, excess);
    set_int(&c, row->inverse - 128, -7);
    add(&parts->r, &parts->r, &c);
    evaluate_times(&parts->bend, &logarithm_curve, &parts->r);
    int32_t head = (int32_t)k * 128 + row->head;
    set(&parts->head, (fixed)(uint32_t)(head < 0 ? -head : head) << (WIDTH - 32), 32 - 7, head < 0);
    set(&parts->tail, row->tail, -7, 0);
}

/* Fills in the parts for the size of x, which it uses up. */
SHARED static void split_logarithm(struct logarithm *parts, real *x) {
    int is_small = top_word(x->significand) < 0xC000, k = x->exponent - is_small;
    x->exponent = is_small;
    x->is_negative = 0;
    subtract(x, x, &one);
    look_up_logarithm(parts, k, x);
}

/* All but the head, with another number in the place of log2 e. */
SHARED static void sum_small_parts(real *sum, const struct logarithm *parts, const real *slope) {
    subtract(sum, slope, &parts->bend);
    multiply(sum, &parts->r, sum);
    add(sum, sum, &parts->tail);
}

static void sum_logarithm(real *sum, const struct logarithm *parts, const real *log_of_two) {
    sum_small_parts(sum, parts, &log2_e);
    add(sum, sum, &parts->head);
    multiply(sum, log_of_two, sum);
}

/* Replaces x with the logarithm of its size. The base is the one in which 2 has the given logarithm. */
static void take_logarithm(real *x, const real *log_of_two) {
    struct logarithm parts;
    split_logarithm(&parts, x);
    sum_logarithm(x, &parts, log_of_two);
}

/* Replaces x with ln(1 + x). Below 1/4 the 1 is never added, so none of x is lost. */
static void take_log_of_one_plus(real *x) {
    if (x->exponent < -1) {
        struct logarithm parts;
        look_up_logarithm(&parts, 0, x);
        sum_logarithm(x, &parts, &ln_2);
    } else {
        add(x, x, &one);
        take_logarithm(x, &ln_2);
    }
}

static number logarithm(number x, const real *log_of_two) {
    real parts;
    enum kind kind = unpack(&parts, x);
    if (kind == ZERO)
        return overflow(1);
    if (parts.is_negative && kind != NOT_A_NUMBER)
        return domain_error();
    if (kind != ORDINARY)
        return x;
    take_logarithm(&parts, log_of_two);
    return pack(&parts);
}

static number log_of_one_plus(number x) {
    real parts;
    enum kind kind = unpack(&parts, x);
    if (parts.is_negative && parts.exponent > 0 && kind != NOT_A_NUMBER)
        return is_size_one(&parts) ? overflow(1) : domain_error();
    if (kind != ORDINARY)
        return x;
    take_log_of_one_plus(&parts);
    return pack(&parts);
}

/* Replaces x with its size to the power y. That is 2 to the power y log2 x, which multiplies the logarithm's error by
   as much as 1,000. So the logarithm is kept as a long real, and its large parts are added without any error. */
static void raise_to_power(real *x, const real *y) {
    struct logarithm parts;
    struct long_real log2_x;
    real exact, small;
    split_logarithm(&parts, x);
    multiply(&exact, &five_bit_log2_e.head, &parts.r);
    sum_small_parts(&small, &parts, &five_bit_log2_e.tail);
    add(&log2_x.head, &parts.head, &exact);
    add(&log2_x.head, &log2_x.head, &small);
    keep_head(&log2_x.head);
    subtract(&log2_x.tail, &parts.head, &log2_x.head);
    add(&log2_x.tail, &log2_x.tail, &exact);
    add(&log2_x.tail, &log2_x.tail, &small);
    power_of_product(x, y, &log2_x);
}

enum parity { NOT_WHOLE, ODD, EVEN };

/* For x that is not zero. */
static enum parity parity_of(const real *x) {
    if (x->exponent < 1)
        return NOT_WHOLE;
    fixed from_units = shift_left(x->significand, x->exponent - 1);
    return from_units & ~HALF ? NOT_WHOLE : top_bit(from_units) ? ODD : EVEN;
}

static number power(number x, number y) {
    real base, times;
    enum kind of_x = unpack(&base, x), of_y = unpack(&times, y);
    if (of_y == ZERO || (is_size_one(&base) && (!base.is_negative || of_y == INFINITE)))
        return 1;
    if (of_x == NOT_A_NUMBER || of_y == NOT_A_NUMBER)
        return NAN;
    enum parity parity = parity_of(&times);
    int is_negative = base.is_negative && parity == ODD;
    if (of_x != ORDINARY || of_y != ORDINARY) {
        int grows = (base.exponent < 1) == times.is_negative;
        if (grows && of_x == ZERO && of_y == ORDINARY)
            errno = ERANGE;
        return with_sign(is_negative, grows ? INFINITE_BITS : 0);
    }
    if (base.is_negative && parity == NOT_WHOLE)
        return domain_error();
    if (parity != NOT_WHOLE && !times.is_negative && times.exponent <= 3) {
        /* Up to the 7th power, multiplying is quicker. */
        real factor = base;
        for (unsigned left = top_word(times.significand) >> (16 - times.exponent); --left;)
            multiply(&base, &factor, &base);
    } else {
        raise_to_power(&base, &times);
    }
    return pack_signed(&base, is_negative);
}

static number cube_root(number x) {
    static const real third = {NEARLY_ONE / 3 * 2 + 1, -1, 0};
    real parts;
    if (unpack(&parts, x) != ORDINARY)
        return x;
    /* With most of the exponent divided exactly, the logarithm is small and needs no more than a real's precision. */
    int thirds = parts.exponent / 3;
    parts.exponent -= 3 * thirds;
    take_logarithm(&parts, &third);
    power_of_product(&parts, &parts, &long_one);
    parts.exponent += thirds;
    return pack_signed(&parts, sign_of(x));
}
