/* The numbers that the functions of float need. tests/suite/coefficients/ derives them and writes this file. */

static const real pi = {0xC90FDAA2, 2, 0};
static const real right_angle = {0xC90FDAA2, 1, 0};
static const real ln_2 = {0xB17217F8, 0, 0};
static const real log2_e = {0xB8AA3B29, 1, 0};
static const real log10_2 = {0x9A209A85, -1, 0};
static const real ln_root_two_pi = {0xEB3F8E43, 0, 0};
static const real gamma_slope = {0xD8773039, -1, 0};
static const struct long_real long_two_over_pi = {{0xA3000000, 0, 0}, {0xCF923637, -13, 1}};
static const struct long_real long_log2_e = {{0xB9000000, 1, 0}, {0xAB89AD48, -8, 1}};
static const struct long_real five_bit_log2_e = {{0xB8000000, 1, 0}, {0xAA3B295C, -7, 0}};

/* sin(q pi / 2) / q, in powers of q^2. */
static const fixed sine_curve_terms[] = {
    0x0000052F, 0x00026595, 0x00A335DD, 0x14ABBCE5, 0xC90FDAA2,
};
static const struct polynomial sine_curve = {sine_curve_terms, 5, 2, 1, 1};

/* cos(q pi / 2), in powers of q^2. */
static const fixed cosine_curve_terms[] = {
    0x00001D9C, 0x000AAE2C, 0x020783B8, 0x277A798E, 0x80000000,
};
static const struct polynomial cosine_curve = {cosine_curve_terms, 5, 2, 1, 1};

/* atan(t) / t, in powers of t^2. */
static const fixed arctangent_curve_terms[] = {
    0x000065F6, 0x00555540, 0x7FFFFFFF,
};
static const struct polynomial arctangent_curve = {arctangent_curve_terms, 3, 7, 1, 1};

/* (2^x - 1) / x. */
static const fixed power_curve_terms[] = {
    0x00000403, 0x00005110, 0x0005761D, 0x004ECA87, 0x038D611C, 0x1EBFBE04, 0xB17217F8,
};
static const struct polynomial power_curve = {power_curve_terms, 7, 1, 0, 0};

/* (log2 e - log2(1 + r) / r) / r. */
static const fixed logarithm_curve_terms[] = {
    0x000003DA, 0x000093CD, 0x00171547, 0x03D8E139, 0xB8AA3B29,
};
static const struct polynomial logarithm_curve = {logarithm_curve_terms, 5, 5, 0, 1};

/* erf(x) / x, in powers of x^2. */
static const fixed error_curve_terms[] = {
    0x000295C9, 0x001A485E, 0x00AA0CFA, 0x036FF768, 0x0E7168FD, 0x3024E7D9, 0x906EBA80,
};
static const struct polynomial error_curve = {error_curve_terms, 7, 0, 1, 1};

/* (ln gamma(2 + z) / z - gamma_slope) / z. */
static const fixed gamma_curve_terms[] = {
    0x0000078A, 0x000020D9, 0x00008494, 0x00026E93, 0x000BD758, 0x003C8167, 0x0151321B, 0x089EFFFE, 0x528D3313,
};
static const struct polynomial gamma_curve = {gamma_curve_terms, 9, 1, 0, 1};

/* For 24/32, 25/32 and so on, up to 48/32. */
static const struct logarithm_row logarithm_rows[] = {
    {171, -54, 0x83CF0D02}, {164, -46, 0x3BBC64C6}, {158, -39, 0x1DB662B6}, {152, -32, 0x43E946FE},
    {146, -25, 0xB3D42FD1}, {141, -18, 0x232E68AB}, {137, -13, 0x73AF48DD}, {132, -6, 0x514B229C}, {128, 0, 0x00000000},
    {124, 5, 0xDCE53276}, {120, 11, 0xEB024B68}, {117, 16, 0x97E38CE6}, {114, 21, 0x63DC2A00}, {111, 26, 0x5094B54D},
    {108, 31, 0x5FD8A906}, {105, 36, 0x939A5628}, {102, 41, 0xEDF7659E}, {100, 45, 0x961ED0CC}, {98, 49, 0x5130157F},
    {95, 55, 0x0EF8AF63}, {93, 58, 0xFCD81578}, {91, 63, 0x0095D1A2}, {89, 67, 0x1B2ABC31}, {87, 71, 0x4DA0A5AD},
    {85, 75, 0x9913EB01},
};

/* Of 1/8, 2/8 and so on, up to 1. */
static const real arctangents[] = {
    {0xFEADD4D5, -3, 0}, {0xFADBAFC9, -2, 0}, {0xB7B0CA0F, -1, 0}, {0xED63382B, -1, 0}, {0x8F005D5F, 0, 0},
    {0xA4BC7D19, 0, 0}, {0xB8053E2C, 0, 0}, {0xC90FDAA2, 0, 0},
};

/* e^(-t^2), for t of 15/32, 30/32 and so on. */
static const real bell_heights[] = {
    {0xCD80414B, 0, 0}, {0xD499EBEF, -1, 0}, {0x8DBB33FC, -2, 0}, {0xF38AAF84, -5, 0}, {0x86D57A6E, -7, 0},
    {0xC06988E7, -11, 0}, {0xB0EF6993, -15, 0}, {0xD1B0257F, -20, 0}, {0xA0221362, -25, 0}, {0x9D9A8D81, -31, 0},
};

/* WIDTH + 16 zeros, and then the bits after the point. */
static const uint16_t two_over_pi_words[] = {
    0x0000, 0x0000, 0x0000, 0xA2F9, 0x836E, 0x4E44, 0x1529, 0xFC27, 0x57D1, 0xF534, 0xDDC0, 0xDB62, 0x9599, 0x3C43,
    0x9041, 0xFE51,
};
