/* IEEE 754 arithmetic on the bits of a number, rounding to nearest even. float.rc and double.rc each include this,
   after defining the type `bits`, WIDTH and FRACTION_BITS, and then define the four functions declared below.

   A significand stays where it is stored, with the hidden bit just above the fraction, so that unpacking is a mask.
   What falls off its end goes into one more word, the guard. The guard's lowest bit is "sticky": it is set if anything
   below it was, which is all that rounding needs. Exponents are biased, as they are stored. */
#include <words.h>

/* `places` is from 1 to 15. A left shift brings in the top of the guard. */
static ALWAYS_INLINE bits shift_left(bits x, unsigned places, unsigned guard);
static ALWAYS_INLINE bits shift_right(bits x, unsigned places);
/* x * byte + addend, wrapped to WIDTH bits. */
static ALWAYS_INLINE bits add_multiple(bits x, unsigned byte, bits addend);
/* The product of two significands, shifted right by FRACTION_BITS into the guard. */
static ALWAYS_INLINE bits product(bits x, bits y, unsigned *guard);

#define SIGN ((bits)1 << (WIDTH - 1))
#define HIDDEN ((bits)1 << FRACTION_BITS)
#define INFINITE (SIGN - HIDDEN)
#define NOT_A_NUMBER (INFINITE | HIDDEN >> 1)
#define TOP_EXPONENT ((1 << (WIDTH - 1 - FRACTION_BITS)) - 1)
#define BIAS (TOP_EXPONENT / 2)
/* The hidden bit's place in the top word. */
#define HIDDEN_PLACE (FRACTION_BITS % 16)
/* A guard of half the last place. */
#define HALF 0x8000u

enum order { UNORDERED = 0, LESS = 1, EQUAL = 2, GREATER = 4 };

#define top_word(x) ((unsigned)((x) >> (WIDTH - 16)))
#define from_top_word(word) ((bits)(word) << (WIDTH - 16))
/* A sign is kept in its place in the top word. */
#define sign_of(x) (top_word(x) & 0x8000)
#define product_sign(a, b) (sign_of(a) + sign_of(b))
#define exponent_of(x) (top_word(x) >> HIDDEN_PLACE & TOP_EXPONENT)
#define fraction_of(x) ((x) & (HIDDEN - 1))
#define is_zero(x) (!((x) & ~SIGN))
#define is_nan(x) (exponent_of(x) == TOP_EXPONENT && fraction_of(x))
#define is_finite_and_not_zero(x) (exponent_of(x) != TOP_EXPONENT && (exponent_of(x) || fraction_of(x)))

/* Rounds a significand whose top bit is the hidden bit, or the one above. */
static NEVER_INLINE bits pack(unsigned sign, int exponent, bits x, unsigned guard) {
    if (exponent < -FRACTION_BITS - 1)
        return from_top_word(sign);
    for (; top_word(x) >= top_word(2 * HIDDEN) || exponent < 1; exponent++) {
        guard = ((unsigned)x << 15) + (guard >> 1 | (guard & 1));
        x >>= 1;
    }
    if (exponent >= TOP_EXPONENT)
        return from_top_word(sign) | INFINITE;
    /* The hidden bit adds one to the exponent, and so does a carry out of the rounding. */
    x += from_top_word(sign + ((unsigned)(exponent - 1) << HIDDEN_PLACE));
    if (guard < HALF || (guard == HALF && x % 2 == 0))
        return x;
    /* The low word seldom carries. */
    unsigned low = (unsigned)x + 1;
    return low ? x >> 16 << 16 | low : ((x >> 16) + 1) << 16;
}

/* The same for a significand that is below the hidden bit. It and the guard are not both zero. */
static NEVER_INLINE bits pack_small(unsigned sign, int exponent, bits x, unsigned guard) {
    unsigned leading;
    /* These are the 16 bits from the hidden bit down. */
    while (!(leading = x >> (FRACTION_BITS - 15))) {
        x = x << 16 | guard;
        guard = 0;
        exponent -= 16;
    }
    unsigned places = leading_zeros(leading);
    if (places) {
        x = shift_left(x, places, guard);
        guard <<= places;
    }
    return pack(sign, exponent - places, x, guard);
}

/* The number nearest to `n` times 2 to the power `exponent`. */
static bits pack_integer(int is_negative, int exponent, bits n) {
    unsigned sign = is_negative ? 0x8000 : 0, excess = top_word(n) >> (HIDDEN_PLACE + 1);
    exponent += BIAS + FRACTION_BITS;
    if (!excess)
        return n ? pack_small(sign, exponent, n, 0) : from_top_word(sign);
    unsigned places = 16 - leading_zeros(excess);
    return pack(sign, exponent + places, shift_right(n, places), (unsigned)n << (16 - places));
}

/* The significand of a finite number that is not zero. A subnormal one is scaled up, and gets an exponent below 1. */
static ALWAYS_INLINE bits unpack(bits x, int *exponent) {
    *exponent = exponent_of(x);
    if (!*exponent) {
        x = pack_small(0, 1 + WIDTH, fraction_of(x), 0);
        *exponent = exponent_of(x) - WIDTH;
    }
    return fraction_of(x) | HIDDEN;
}

static ALWAYS_INLINE bits shift_into_guard(bits x, unsigned places, unsigned *guard) {
    *guard = 0;
    if (places % 16) {
        *guard = (unsigned)x << (16 - places % 16);
        x = shift_right(x, places % 16);
    }
    for (unsigned words = places / 16; words; words--) {
        *guard = (unsigned)x | (*guard != 0);
        x >>= 16;
    }
    return x;
}

static bits add(bits a, bits b) {
    unsigned signs_differ = sign_of(a) - sign_of(b);
    if ((a & ~SIGN) < (b & ~SIGN)) {
        bits larger = b;
        b = a;
        a = larger;
    }
    unsigned exponent = exponent_of(a), smaller = exponent_of(b);
    if (exponent == TOP_EXPONENT)
        return fraction_of(a) || (signs_differ && smaller == TOP_EXPONENT) ? NOT_A_NUMBER : a;
    bits x = fraction_of(a) | HIDDEN, y = fraction_of(b) | HIDDEN;
    if (!smaller) {
        if (is_zero(b))
            return is_zero(a) ? a & b : a;
        /* A subnormal number has no hidden bit, and the scale of exponent 1. */
        y ^= HIDDEN;
        smaller = 1;
        if (!exponent) {
            x ^= HIDDEN;
            exponent = 1;
        }
    }
    /* Less than a quarter of the last place changes nothing. */
    if (exponent - smaller > FRACTION_BITS + 2)
        return a;
    unsigned guard;
    y = shift_into_guard(y, exponent - smaller, &guard);
    if (!signs_differ)
        return pack(sign_of(a), exponent, x + y, guard);
    x -= y;
    if (guard) {
        guard = -guard;
        x--;
    }
    if (top_word(x) >= top_word(HIDDEN))
        return pack(sign_of(a), exponent, x, guard);
    return x || guard ? pack_small(sign_of(a), exponent, x, guard) : 0;
}

static bits multiply(bits a, bits b) {
    unsigned sign = product_sign(a, b), guard;
    if (!is_finite_and_not_zero(a) || !is_finite_and_not_zero(b)) {
        if (exponent_of(a) != TOP_EXPONENT && exponent_of(b) != TOP_EXPONENT)
            return from_top_word(sign);
        return is_nan(a) || is_nan(b) || is_zero(a) || is_zero(b) ? NOT_A_NUMBER : from_top_word(sign) | INFINITE;
    }
    int first, second;
    bits x = product(unpack(a, &first), unpack(b, &second), &guard);
    return pack(sign, first + second - BIAS, x, guard);
}

/* Divides significands, where y <= x < 2y, by long division.

   The divisor is scaled to have a byte in its top word. The machine's division of the top words, with the divisor's
   rounded up, then gives a digit that is a little too small. Nothing corrects it: the rest stays under about three
   times the divisor, and the next digit, which may be up to a byte, makes up for it. */
static ALWAYS_INLINE bits quotient(bits x, bits y, unsigned *guard) {
    enum { SCALE = 7 - HIDDEN_PLACE, FIRST_BITS = 7, DIGIT_BITS = 6 };
    /* Rounding needs at least one bit more than the fraction has. */
    enum { MORE_DIGITS = (FRACTION_BITS - FIRST_BITS) / DIGIT_BITS + 1 };
    enum { EXTRA_BITS = FIRST_BITS + MORE_DIGITS * DIGIT_BITS - FRACTION_BITS };
    bits divisor = y << SCALE, negated = -divisor, rest = x << (SCALE + FIRST_BITS), result = 0;
    unsigned rounded_up = top_word(divisor) + 1, pending = 0;
    for (unsigned left = MORE_DIGITS;; left--) {
        unsigned digit = top_word(rest) / rounded_up;
        rest = add_multiple(negated, digit, rest);
        /* Digits join the result in pairs, to save long shifts. */
        pending = (pending << DIGIT_BITS) + digit;
        if (left % 2 == 0) {
            result = (result << 2 * DIGIT_BITS) + pending;
            pending = 0;
        }
        if (!left)
            break;
        rest <<= DIGIT_BITS;
    }
    for (; rest >= divisor; rest -= divisor)
        result++;
    *guard = (unsigned)result << (16 - EXTRA_BITS) | (rest != 0);
    return result >> EXTRA_BITS;
}

static bits divide(bits a, bits b) {
    unsigned sign = product_sign(a, b), guard = 0;
    if (!is_finite_and_not_zero(a) || !is_finite_and_not_zero(b)) {
        if (is_nan(a) || is_nan(b) || is_zero(a ^ b))
            return NOT_A_NUMBER;
        return from_top_word(sign) | (is_zero(a) || exponent_of(b) == TOP_EXPONENT ? 0 : INFINITE);
    }
    int first, second;
    bits x = unpack(a, &first), y = unpack(b, &second);
    if (y != HIDDEN) {
        if (x < y) {
            x <<= 1;
            first--;
        }
        x = quotient(x, y, &guard);
    }
    return pack(sign, first - second + BIAS, x, guard);
}

static enum order compare(bits a, bits b) {
    if (is_nan(a) || is_nan(b))
        return UNORDERED;
    if (sign_of(a) != sign_of(b))
        return is_zero(a) && is_zero(b) ? EQUAL : sign_of(a) ? LESS : GREATER;
    if (a == b)
        return EQUAL;
    /* Bits order the same way as magnitudes. */
    if (a < b)
        return sign_of(a) ? GREATER : LESS;
    return sign_of(a) ? LESS : GREATER;
}

/* The whole part, wrapped to WIDTH bits. C leaves the result undefined if that does not fit the target. */
static bits to_integer(bits x) {
    unsigned whole_bits = exponent_of(x) - BIAS, dropped;
    if (whole_bits >= FRACTION_BITS + WIDTH)
        return 0;
    bits whole = fraction_of(x) | HIDDEN;
    for (; whole_bits > FRACTION_BITS; whole_bits--)
        whole <<= 1;
    whole = shift_into_guard(whole, FRACTION_BITS - whole_bits, &dropped);
    return sign_of(x) ? -whole : whole;
}

static bits from_integer(bits n, int is_signed) {
    int is_negative = is_signed && sign_of(n);
    if (is_negative)
        n = -n;
    if (n >> 16)
        return pack_integer(is_negative, 0, n);
    if (!n)
        return 0;
    /* One word needs no rounding. Its top bit becomes the hidden bit, which adds one to the exponent. */
    unsigned places = leading_zeros(n), leading = (unsigned)n << places;
    unsigned top = (is_negative ? 0x8000 : 0) + ((BIAS + 14 - places) << HIDDEN_PLACE);
    return from_top_word(top) + ((bits)leading << (FRACTION_BITS - 15));
}
