/* Steps of long arithmetic. The machines have no carry, and give only the low word of a product, so much of the work is
   done on the two bytes of a word. Parts that share no bit are joined by `+`, since some machines have no `|`. */
#pragma once

#define ALWAYS_INLINE __attribute__((always_inline)) inline
#define NEVER_INLINE __attribute__((noinline))

static unsigned long join_words(unsigned high, unsigned low) { return (unsigned long)high << 16 | low; }

/* The word is not zero. */
static NEVER_INLINE unsigned leading_zeros(unsigned word) {
    static const unsigned in_nibble[] = {4, 3, 2, 2, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0};
    if (word >> 8)
        return word >> 12 ? in_nibble[word >> 12] : 4 + in_nibble[word >> 8];
    return word >> 4 ? 8 + in_nibble[word >> 4] : 12 + in_nibble[word];
}

/* word * byte + addend + carry, where `byte` and `carry` are under 256.

   The low word comes free. The upper bytes alone give the sum's top 16 bits, too small by less than 256, and the byte
   that these share with the low word shows whether the shortfall carries. */
static ALWAYS_INLINE unsigned long times_byte(unsigned word, unsigned byte, unsigned addend, unsigned carry) {
    unsigned low = word * byte + addend + carry, estimate = (word >> 8) * byte + (addend >> 8);
    return join_words((estimate + 255 - (low >> 8)) >> 8, low);
}

struct word_division {
    unsigned quotient, rest;
};

/* Each divides two words by one. `high` is below the divisor, so the quotient is one word. A divisor is "normalised"
   if its top bit is set. */
struct word_division __divide_by_word(unsigned high, unsigned low, unsigned divisor);
struct word_division __divide_by_normalised(unsigned high, unsigned low, unsigned divisor);

/* The same for a divisor of at most 256, which leaves room for a byte beside the rest. */
static ALWAYS_INLINE struct word_division divide_by_byte(unsigned high, unsigned low, unsigned divisor) {
    unsigned upper = high << 8 | low >> 8, lower = upper % divisor << 8 | (low & 0xFF);
    return (struct word_division){upper / divisor << 8 | lower / divisor, lower % divisor};
}
