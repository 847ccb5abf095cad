/* Floating-point numbers seen as their bits. */
#pragma once

union float_bits {
    float value;
    unsigned long bits;
    unsigned words[2];
};

union double_bits {
    double value;
    unsigned long long bits;
    unsigned words[4];
};

static unsigned long long bits_of(double x) { return (union double_bits){.value = x}.bits; }
static double from_bits(unsigned long long bits) { return (union double_bits){.bits = bits}.value; }

/* Each gives the bits of the number nearest to `significand` times 2 to the power `exponent`. */
unsigned long long __double_pack(int is_negative, int exponent, unsigned long long significand);
unsigned long __float_pack_wide(int is_negative, int exponent, unsigned long long significand);

/* Takes apart a finite number that is not zero, leaving the top bit of the significand just below the sign's place. */
unsigned long long __double_unpack(unsigned long long bits, int *exponent);

unsigned long long __multiply_wide(unsigned long a, unsigned long b);
