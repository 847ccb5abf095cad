/* The trigonometric functions and their inverses.

   An angle is measured in quarter turns. The nearest whole number of them chooses a sign and a polynomial, and the rest
   is that polynomial's argument. */
#pragma once

#include <math/roots.h>
#include <math/tables.h>

/* Multiplies an angle of any size by 2 / pi, in integers (Payne and Hanek). The first bits of 2 / pi give only whole
   turns, which do not matter, and the last give too little. So a window of them is enough, which slides with the
   exponent. Three widths hold the angle's own bits, the most that cancel for any angle, and those of the result. */
static int take_quarters_exactly(real *rest, const real *angle) {
    enum { WORDS = WIDTH / 16, WINDOW = 3 * WORDS };
    /* A fraction of a turn, with its lowest word first. */
    uint16_t turn[WINDOW] = {0};
    fixed digits = angle->significand;
    unsigned start = angle->exponent + 16 - 2, places = start % 16;
    for (int row = 0; row != WORDS; row++, digits >>= 16) {
        const uint16_t *bits = &two_over_pi_words[start / 16 + WINDOW];
        uint32_t sum = 0;
        for (uint16_t *column = turn + row; column != turn + WINDOW; column++, bits--) {
            uint16_t window = bits[-1] << places | bits[0] >> 1 >> (15 - places);
            sum = word_product(window, WORD(digits, 0)) + *column + WORD(sum, 1);
            *column = sum;
        }
    }

    /* From an eighth of a turn up, the next quarter is nearer. Flipping the bits gives the distance to it. */
    uint16_t eighths = turn[WINDOW - 1] >> 13, nearest = (eighths + 1) / 2, rounds_up = eighths % 2;
    turn[WINDOW - 1] -= nearest << 14;
    set_int(rest, 0, 0);
    for (const uint16_t *column = turn; column != turn + WINDOW; column++) {
        real word;
        set(&word, from_top_word(*column ^ -rounds_up), 2, angle->is_negative ^ rounds_up);
        rest->exponent -= 16;
        add(rest, rest, &word);
    }
    return angle->is_negative ? -nearest : nearest;
}

/* Gives the nearest number of quarter turns. The rest, which may not be the angle itself, is within half of one. */
static int take_quarters(real *rest, const real *angle) {
    /* The tail of 2 / pi is 13 bits below its head, so this many can cancel without loss. */
    enum { SPARE_BITS = 12 };
    if (angle->exponent < SPARE_BITS) {
        int quarters = take_whole_of_product(rest, angle, &long_two_over_pi);
        if (angle->exponent - rest->exponent <= SPARE_BITS)
            return quarters;
    }
    return take_quarters_exactly(rest, angle);
}

/* The sine of some quarter turns and part of one. */
static void quarter_sine(real *sine, int quarters, const real *part) {
    if (quarters & 1) {
        multiply(sine, part, part);
        evaluate(sine, &cosine_curve, sine);
    } else {
        evaluate_odd(sine, &sine_curve, part);
    }
    sine->is_negative ^= quarters >> 1 & 1;
}

/* A cosine is the sine of one more quarter turn. */
static number sine(number x, int more_quarters) {
    real angle, part;
    enum kind kind = unpack(&angle, x);
    if (kind != ORDINARY)
        return kind == INFINITE ? domain_error() : kind == ZERO && more_quarters ? 1 : x;
    int quarters = take_quarters(&part, &angle);
    quarter_sine(&part, quarters + more_quarters, &part);
    return pack(&part);
}

static number tangent(number x) {
    real angle, part, up, across;
    enum kind kind = unpack(&angle, x);
    if (kind != ORDINARY)
        return kind == INFINITE ? domain_error() : x;
    int quarters = take_quarters(&part, &angle);
    quarter_sine(&up, quarters, &part);
    quarter_sine(&across, quarters + 1, &part);
    divide(&up, &up, &across);
    return pack(&up);
}

/* The angle of a slope from 0 to 1, whose sides it uses up. Turning it back by the angle of c, which is the nearest
   eighth, leaves the slope (up - c across) / (across + c up). That is about 1/16 at most. */
static void gentle_angle(real *angle, real *up, real *across) {
    unsigned places = across->exponent - up->exponent;
    uint16_t rise = places < 16 ? top_word(up->significand) >> places : 0, run = top_word(across->significand);
    unsigned sixteenths = rise / (run >> 4), eighths = (sixteenths + 1) / 2;
    if (eighths) {
        real c, c_up, c_across;
        set_int(&c, eighths, -3);
        multiply(&c_up, &c, up);
        multiply(&c_across, &c, across);
        subtract(up, up, &c_across);
        add(across, across, &c_up);
    }
    divide(angle, up, across);
    evaluate_odd(angle, &arctangent_curve, angle);
    if (eighths)
        add(angle, angle, &arctangents[eighths - 1]);
}

/* The angle of a point other than the origin, whose coordinates it uses up. */
SHARED static number angle_of(real *y, real *x) {
    int is_below = y->is_negative, is_left = x->is_negative;
    int is_steep = y->exponent == x->exponent ? y->significand > x->significand : y->exponent > x->exponent;
    x->is_negative = y->is_negative = 0;
    real angle;
    gentle_angle(&angle, is_steep ? x : y, is_steep ? y : x);
    if (is_steep)
        add_or_subtract(&angle, &right_angle, &angle, !is_left);
    else if (is_left)
        subtract(&angle, &pi, &angle);
    return pack_signed(&angle, is_below);
}

static number angle_of_point(number y, number x) {
    real up, across;
    enum kind of_y = unpack(&up, y), of_x = unpack(&across, x);
    if (of_x == NOT_A_NUMBER || of_y == NOT_A_NUMBER)
        return NAN;
    /* Beside an infinity, any finite number is as good as zero. The origin counts as a point on the axis beside it. */
    if (of_x == INFINITE && of_y != INFINITE)
        up = (real){0, ZERO_EXPONENT, up.is_negative};
    else if (of_y == INFINITE && of_x != INFINITE)
        set_int(&across, 0, 0);
    else if (of_x == ZERO && of_y == ZERO)
        set_int(&across, across.is_negative ? -1 : 1, 0);
    return angle_of(&up, &across);
}

static number arctangent(number x) {
    real up, across = one;
    return unpack(&up, x) == NOT_A_NUMBER ? x : angle_of(&up, &across);
}

/* x is one side of a right triangle whose hypotenuse is 1. The factors of 1 - x^2 lose nothing when x is near 1. */
static number angle_of_side(number x, int is_opposite) {
    real side, other, sum;
    if (unpack(&side, x) == NOT_A_NUMBER)
        return x;
    if (side.exponent > 0 && !is_size_one(&side))
        return domain_error();
    subtract(&other, &one, &side);
    add(&sum, &one, &side);
    multiply(&other, &other, &sum);
    real_root(&other, &other);
    return is_opposite ? angle_of(&side, &other) : angle_of(&other, &side);
}
