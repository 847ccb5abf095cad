/* IEEE 754 arithmetic on the bits of a number, rounding to nearest even. float.rc and double.rc each include this,
   after defining the type `bits`, WIDTH, FRACTION_BITS and high_product.

   Between unpack and pack, a value is a significand times a power of two. The significand has bits to spare at the
   bottom, and the lowest of them is "sticky": it is set if anything below it was, which is all that rounding needs. */

#define SIGN ((bits)1 << (WIDTH - 1))
#define HIDDEN ((bits)1 << FRACTION_BITS)
#define INFINITE (SIGN - HIDDEN)
#define NOT_A_NUMBER (INFINITE | HIDDEN >> 1)
#define SPARE_BITS (WIDTH - 2 - FRACTION_BITS)
#define TOP_EXPONENT ((1 << (WIDTH - 1 - FRACTION_BITS)) - 1)
/* What turns an unpacked exponent into a stored one. */
#define OFFSET (TOP_EXPONENT / 2 + WIDTH - 2)

enum kind { ZERO, FINITE, INFINITY, NAN };
enum order { UNORDERED = 0, LESS = 1, EQUAL = 2, GREATER = 4 };

static unsigned top_word(bits x) { return x >> (WIDTH - 16); }
static int is_negative(bits x) { return top_word(x) >> 15; }
static bits with_sign(int is_negative, bits x) { return x | (bits)(unsigned)((unsigned)is_negative << 15) << (WIDTH - 16); }
static int stored_exponent(bits x) { return top_word(x) >> (FRACTION_BITS % 16) & TOP_EXPONENT; }

static enum kind kind_of(bits x) {
    if (stored_exponent(x) == TOP_EXPONENT)
        return x & (HIDDEN - 1) ? NAN : INFINITY;
    return stored_exponent(x) || x & (HIDDEN - 1) ? FINITE : ZERO;
}

static bits shift_right_sticky(bits x, unsigned places) {
    if (places >= WIDTH)
        return x != 0;
    bits kept = x >> places;
    return kept | (kept << places != x);
}

/* Brings the top bit of a non-zero significand to just below the sign's place. */
static bits normalise(bits x, int *exponent) {
    if (is_negative(x)) {
        ++*exponent;
        return x >> 1 | (x & 1);
    }
    for (; !top_word(x) && !is_negative(x << 16); x <<= 16)
        *exponent -= 16;
    for (; top_word(x) < 0x4000; x <<= 1)
        --*exponent;
    return x;
}

static bits unpack(bits x, int *exponent) {
    int stored = stored_exponent(x);
    bits fraction = (x & (HIDDEN - 1)) << SPARE_BITS;
    *exponent = (stored ? stored : 1) - OFFSET;
    return stored ? fraction | HIDDEN << SPARE_BITS : normalise(fraction, exponent);
}

static bits pack(int is_negative, int exponent, bits x) {
    if (!x)
        return with_sign(is_negative, 0);
    x = normalise(x, &exponent);
    int stored = exponent + OFFSET;
    if (stored >= TOP_EXPONENT)
        return with_sign(is_negative, INFINITE);
    if (stored < 1) {
        x = shift_right_sticky(x, 1 - stored);
        stored = 1;
    }
    /* Just under a half rounds up all but ties, and the last kept bit tips a tie to even. */
    x += (1u << (SPARE_BITS - 1)) - 1 + ((unsigned)x >> SPARE_BITS & 1);
    /* The hidden bit adds one to the exponent, and so does a carry out of the rounding. */
    x >>= SPARE_BITS;
    return with_sign(is_negative, x + ((bits)(unsigned)((stored - 1u) << (FRACTION_BITS % 16)) << (WIDTH - 16)));
}

static bits add(bits a, bits b) {
    if ((a & ~SIGN) < (b & ~SIGN)) {
        bits larger = b;
        b = a;
        a = larger;
    }
    if (stored_exponent(a) == TOP_EXPONENT)
        return kind_of(a) == NAN || (a ^ b) == SIGN ? NOT_A_NUMBER : a;
    if (kind_of(b) == ZERO)
        return kind_of(a) == ZERO ? a & b : a;
    int exponent, smaller;
    bits x = unpack(a, &exponent), y = unpack(b, &smaller);
    y = shift_right_sticky(y, exponent - smaller);
    x = is_negative(a ^ b) ? x - y : x + y;
    return pack(x && is_negative(a), exponent, x);
}

static bits multiply(bits a, bits b) {
    enum kind left = kind_of(a), right = kind_of(b);
    if (left == NAN || right == NAN || (left == ZERO && right == INFINITY) || (left == INFINITY && right == ZERO))
        return NOT_A_NUMBER;
    if (left != FINITE || right != FINITE)
        return with_sign(is_negative(a ^ b), left == ZERO || right == ZERO ? 0 : INFINITE);
    int first, second;
    bits x = unpack(a, &first), y = unpack(b, &second);
    return pack(is_negative(a ^ b), first + second + WIDTH, high_product(x, y));
}

static bits divide(bits a, bits b) {
    enum { STEPS = FRACTION_BITS + 4 };
    enum kind left = kind_of(a), right = kind_of(b);
    if (left == NAN || right == NAN || (left == right && left != FINITE))
        return NOT_A_NUMBER;
    if (left != FINITE || right != FINITE)
        return with_sign(is_negative(a ^ b), left == ZERO || right == INFINITY ? 0 : INFINITE);
    int first, second;
    bits rest = unpack(a, &first), divisor = unpack(b, &second), quotient = 0;
    for (int step = 0; step < STEPS; step++) {
        quotient <<= 1;
        if (rest >= divisor) {
            rest -= divisor;
            quotient |= 1;
        }
        rest <<= 1;
    }
    return pack(is_negative(a ^ b), first - second - STEPS, quotient << 1 | (rest != 0));
}

static enum order compare(bits a, bits b) {
    if (kind_of(a) == NAN || kind_of(b) == NAN)
        return UNORDERED;
    if (a == b || !((a | b) & ~SIGN))
        return EQUAL;
    /* Bits order the same way as magnitudes, and the sign bit reverses that. */
    return (a < b) != is_negative(a | b) ? LESS : GREATER;
}

/* The whole part, wrapped to 64 bits. C leaves the result undefined if that does not fit the target. */
static unsigned long long to_integer(bits x) {
    if (kind_of(x) != FINITE)
        return 0;
    int exponent;
    unsigned long long whole = unpack(x, &exponent);
    whole = exponent <= -WIDTH || exponent >= 64 ? 0 : exponent < 0 ? (bits)whole >> -exponent : whole << exponent;
    return is_negative(x) ? -whole : whole;
}

static bits from_integer(bits n, int is_signed) {
    int is_below_zero = is_signed && is_negative(n);
    return pack(is_below_zero, 0, is_below_zero ? -n : n);
}
