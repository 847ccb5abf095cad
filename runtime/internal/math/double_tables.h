/* The numbers that the functions of double need. tests/suite/coefficients/ derives them and writes this file. */

static const real pi = {0xC90FDAA22168C235, 2, 0};
static const real right_angle = {0xC90FDAA22168C235, 1, 0};
static const real ln_2 = {0xB17217F7D1CF79AC, 0, 0};
static const real log2_e = {0xB8AA3B295C17F0BC, 1, 0};
static const real log10_2 = {0x9A209A84FBCFF799, -1, 0};
static const real ln_root_two_pi = {0xEB3F8E4325F5A535, 0, 0};
static const real gamma_slope = {0xD8773039049E70B6, -1, 0};
static const struct long_real long_two_over_pi = {{0xA300000000000000, 0, 0}, {0xCF9236377D5AC07B, -13, 1}};
static const struct long_real long_log2_e = {{0xB8A0000000000000, 1, 0}, {0xA3B295C17F0BBBE8, -11, 0}};
static const struct long_real five_bit_log2_e = {{0xB800000000000000, 1, 0}, {0xAA3B295C17F0BBBF, -7, 0}};

/* sin(q pi / 2) / q, in powers of q^2. */
static const fixed sine_curve_terms[] = {
    0x000000000005B16E, 0x0000000007A3BB45, 0x000000078C1D2D41, 0x00000541E0D21730, 0x000265A599CC5585,
    0x00A335E33BAD56C9, 0x14ABBCE625BE52BB, 0xC90FDAA22168C235,
};
static const struct polynomial sine_curve = {sine_curve_terms, 8, 2, 1, 1};

/* cos(q pi / 2), in powers of q^2. */
static const fixed cosine_curve_terms[] = {
    0x0000000000364C9A, 0x000000003F39882B, 0x00000034DA3D8F2C, 0x00001E1F50683566, 0x000AAE9E3F1E487F,
    0x020783E1036B5587, 0x277A79937C8BBC91, 0x8000000000000000,
};
static const struct polynomial cosine_curve = {cosine_curve_terms, 8, 2, 1, 1};

/* atan(t) / t, in powers of t^2. */
static const fixed arctangent_curve_terms[] = {
    0x0000000001709B92, 0x00000000E38C1050, 0x000000924923FFC4, 0x00006666666654D5, 0x0055555555555490,
    0x7FFFFFFFFFFFFFFF,
};
static const struct polynomial arctangent_curve = {arctangent_curve_terms, 6, 7, 1, 1};

/* (2^x - 1) / x. */
static const fixed power_curve_terms[] = {
    0x0000000000038992, 0x00000000007A7B08, 0x000000000F2677B4, 0x00000001B524EBD0, 0x0000002C5804492A,
    0x000003FF97F8DB4F, 0x000050C244BE1A83, 0x0005761FF9E28FE7, 0x004ECAADBEE939F3, 0x038D611AE09418CB,
    0x1EBFBDFF82C58EA8, 0xB17217F7D1CF79A9,
};
static const struct polynomial power_curve = {power_curve_terms, 12, 1, 0, 0};

/* (log2 e - log2(1 + r) / r) / r. */
static const fixed logarithm_curve_terms[] = {
    0x000000000024FA25, 0x0000000005226F00, 0x00000000B8AA3544, 0x0000001A6175A951, 0x000003D8E13B8888,
    0x000093BB62879005, 0x00171547652B82E5, 0x03D8E13B87407EEA, 0xB8AA3B295C17F0BC,
};
static const struct polynomial logarithm_curve = {logarithm_curve_terms, 9, 5, 0, 1};

/* erf(x) / x, in powers of x^2. */
static const fixed error_curve_terms[] = {
    0x0000000020C4E475, 0x00000002715819D7, 0x0000001F7B995EFD, 0x0000015F1F403A10, 0x00000DCEF98222F3,
    0x00007D34790CAE13, 0x0003F34643C937DD, 0x001C02DB3DB48703, 0x00AB2DE686DEC60D, 0x037059C62509E6B2,
    0x0E71790D021599EA, 0x3024E8D606F3CBF9, 0x906EBA8214DB688C,
};
static const struct polynomial error_curve = {error_curve_terms, 13, 0, 1, 1};

/* (ln gamma(2 + z) / z - gamma_slope) / z. */
static const fixed gamma_curve_terms[] = {
    0x00000000012029AD, 0x00000000049C501C, 0x000000000E71381D, 0x000000003E061591, 0x000000011273C492,
    0x0000000498851E5E, 0x00000013CB41A856, 0x00000056022A61BC, 0x00000178DE958FE6, 0x000006849F36EDD2,
    0x00001D3FD4B8F7C8, 0x0000859B57AC8EF1, 0x00027158B859EA8C, 0x000BD6EB756FEB8E, 0x003C809F8431CC5E,
    0x0151322AC7D832EB, 0x089F000D2ABB03D6, 0x528D3312983E993A,
};
static const struct polynomial gamma_curve = {gamma_curve_terms, 18, 1, 0, 1};

/* For 24/32, 25/32 and so on, up to 48/32. */
static const struct logarithm_row logarithm_rows[] = {
    {171, -54, 0x83CF0D01C16E3CB7}, {164, -46, 0x3BBC64C5E64350E5}, {158, -39, 0x1DB662B664264CDE},
    {152, -32, 0x43E946FD97F5DC57}, {146, -25, 0xB3D42FD0FC4D022E}, {141, -18, 0x232E68AAD484A15C},
    {137, -13, 0x73AF48DCE652A8C7}, {132, -6, 0x514B229C409E33B2}, {128, 0, 0x0000000000000000},
    {124, 5, 0xDCE5327656355779}, {120, 11, 0xEB024B67DDA6339E}, {117, 16, 0x97E38CE606492BA5},
    {114, 21, 0x63DC29FFACB20C87}, {111, 26, 0x5094B54D2828404F}, {108, 31, 0x5FD8A9063E349090},
    {105, 36, 0x939A56279AD89A08}, {102, 41, 0xEDF7659D8B30F1CA}, {100, 45, 0x961ED0CB91D406DB},
    {98, 49, 0x5130157F7A64CCD5}, {95, 55, 0x0EF8AF6360DFDFC5}, {93, 58, 0xFCD815786AF187A9},
    {91, 63, 0x0095D1A19A0331AF}, {89, 67, 0x1B2ABC31565BE75D}, {87, 71, 0x4DA0A5AD49530302},
    {85, 75, 0x9913EB013F5EC507},
};

/* Of 1/8, 2/8 and so on, up to 1. */
static const real arctangents[] = {
    {0xFEADD4D5617B6E33, -3, 0}, {0xFADBAFC96406EB15, -2, 0}, {0xB7B0CA0F26F78474, -1, 0}, {0xED63382B0DDA7B45, -1, 0},
    {0x8F005D5EF7F59F9B, 0, 0}, {0xA4BC7D1934F70924, 0, 0}, {0xB8053E2BC2319E74, 0, 0}, {0xC90FDAA22168C235, 0, 0},
};

/* e^(-t^2), for t of 15/32, 30/32 and so on. */
static const real bell_heights[] = {
    {0xCD80414AB9DD3449, 0, 0}, {0xD499EBEE9107DCDB, -1, 0}, {0x8DBB33FBD3AA7ECD, -2, 0}, {0xF38AAF83A802C7B7, -5, 0},
    {0x86D57A6DEC0413F9, -7, 0}, {0xC06988E693F2A094, -11, 0}, {0xB0EF69932942D6F9, -15, 0},
    {0xD1B0257ED84946A7, -20, 0}, {0xA0221361F8C07F00, -25, 0}, {0x9D9A8D80F4999F7C, -31, 0},
    {0xC7E8655BAD65FA4E, -38, 0}, {0xA36554209583FE0E, -45, 0}, {0xAC1E96F9007FB5A2, -53, 0},
    {0xE9AAB6C6F04C159D, -62, 0},
};

/* WIDTH + 16 zeros, and then the bits after the point. */
static const uint16_t two_over_pi_words[] = {
    0x0000, 0x0000, 0x0000, 0x0000, 0x0000, 0xA2F9, 0x836E, 0x4E44, 0x1529, 0xFC27, 0x57D1, 0xF534, 0xDDC0, 0xDB62,
    0x9599, 0x3C43, 0x9041, 0xFE51, 0x63AB, 0xDEBB, 0xC561, 0xB724, 0x6E3A, 0x424D, 0xD2E0, 0x0649, 0x2EEA, 0x09D1,
    0x921C, 0xFE1D, 0xEB1C, 0xB129, 0xA73E, 0xE882, 0x35F5, 0x2EBB, 0x4484, 0xE99C, 0x7026, 0xB45F, 0x7E41, 0x3991,
    0xD639, 0x8353, 0x39F4, 0x9C84, 0x5F8B, 0xBDF9, 0x283B, 0x1FF8, 0x97FF, 0xDE05, 0x980F, 0xEF2F, 0x118B, 0x5A0A,
    0x6D1F, 0x6D36, 0x7ECF, 0x27CB, 0x09B7, 0x4F46, 0x3F66, 0x9E5F, 0xEA2D, 0x7527, 0xBAC7, 0xEBE5, 0xF17B, 0x3D07,
    0x39F7, 0x8A52, 0x92EA, 0x6BFB, 0x5FB1, 0x1F8D, 0x5D08, 0x5603,
};
