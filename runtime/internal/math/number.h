/* A floating-point number seen as its bits.

   The headers in this folder are written once for both types. The sources in math/ include them after defining WIDTH,
   which is 32 for float and 64 for double. */
#pragma once

#include <errno.h>
#include <math.h>
#include <stdint.h>

/* PRECISION counts the bits of a significand. */
#if WIDTH == 32
typedef float number;
typedef uint32_t fixed;
#define PRECISION 24
#else
typedef double number;
typedef uint64_t fixed;
#define PRECISION 53
#endif

/* The top bit: a sign, or one half in fixed point. */
#define HALF ((fixed)1 << (WIDTH - 1))

/* Word 0 is the lowest. */
#define WORD(x, index) ((uint16_t)((x) >> 16 * (index)))

static uint16_t top_word(fixed x) { return x >> (WIDTH - 16); }
static fixed from_top_word(uint16_t word) { return (fixed)word << (WIDTH - 16); }
static int top_bit(fixed x) { return top_word(x) >> 15; }

/* Where the exponent starts in the top word, and what is stored there for infinity and for 1. */
enum { EXPONENT_PLACE = (PRECISION - 1) % 16, TOP_EXPONENT = (1 << (WIDTH - PRECISION)) - 1, BIAS = TOP_EXPONENT / 2 };

#define INFINITE_BITS from_top_word(TOP_EXPONENT << EXPONENT_PLACE)
#define ONE_BITS from_top_word(BIAS << EXPONENT_PLACE)

union number_bits {
    number value;
    fixed bits;
};

static fixed bits_of(number x) { return (union number_bits){.value = x}.bits; }
static number from_bits(fixed bits) { return (union number_bits){.bits = bits}.value; }
static int sign_of(number x) { return top_bit(bits_of(x)); }
static int stored_exponent(number x) { return top_word(bits_of(x)) >> EXPONENT_PLACE & TOP_EXPONENT; }

/* These bits are in the same order as the sizes of the numbers, with the NaNs above infinity. */
static fixed size_of(number x) { return bits_of(x) & ~HALF; }

static number with_sign(int is_negative, fixed size) {
    return from_bits(size | from_top_word((unsigned)is_negative << 15));
}

static int is_zero(number x) { return !size_of(x); }
static int is_finite(number x) { return stored_exponent(x) != TOP_EXPONENT; }
static int is_infinite(number x) { return size_of(x) == INFINITE_BITS; }
static int is_nan(number x) { return !is_finite(x) && !is_infinite(x); }
static int is_ordinary(number x) { return is_finite(x) && !is_zero(x); }

/* The bit above the fraction, which is set in a significand and is not stored. */
#define HIDDEN_BIT from_top_word(1 << EXPONENT_PLACE)

/* The significand of an ordinary number. That of a subnormal is moved up too, which takes its exponent below 1. */
static fixed significand_of(number x, int *stored) {
    fixed fraction = bits_of(x) & (HIDDEN_BIT - 1);
    *stored = stored_exponent(x);
    if (*stored)
        return fraction | HIDDEN_BIT;
    for (*stored = 1; !(fraction & HIDDEN_BIT); --*stored)
        fraction <<= 1;
    return fraction;
}

/* The reverse, for an exponent of 1 or more. The hidden bit, where it is set, adds one to the exponent. */
static number from_parts(int is_negative, int stored, fixed significand) {
    return with_sign(is_negative, significand + from_top_word((stored - 1) << EXPONENT_PLACE));
}

static number domain_error(void) {
    errno = EDOM;
    return NAN;
}

static number overflow(int is_negative) {
    errno = ERANGE;
    return with_sign(is_negative, INFINITE_BITS);
}
