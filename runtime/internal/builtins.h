/* The built-in functions that are real functions. The compiler reads this when a program names one. */
#pragma once

_Noreturn void __builtin_trap(void);
_Noreturn void __builtin_unreachable(void);

int __builtin_clz(unsigned x);
int __builtin_clzl(unsigned long x);
int __builtin_clzll(unsigned long long x);
int __builtin_ctz(unsigned x);
int __builtin_ctzl(unsigned long x);
int __builtin_ctzll(unsigned long long x);
int __builtin_popcount(unsigned x);
int __builtin_popcountl(unsigned long x);
int __builtin_popcountll(unsigned long long x);
int __builtin_parity(unsigned x);
int __builtin_parityl(unsigned long x);
int __builtin_parityll(unsigned long long x);
int __builtin_ffs(int x);
int __builtin_ffsl(long x);
int __builtin_ffsll(long long x);
int __builtin_clrsb(int x);
int __builtin_clrsbl(long x);
int __builtin_clrsbll(long long x);
unsigned __builtin_bswap16(unsigned x);
unsigned long __builtin_bswap32(unsigned long x);
unsigned long long __builtin_bswap64(unsigned long long x);

int __builtin_isnan(double x);
int __builtin_isinf(double x);
int __builtin_isinf_sign(double x);
int __builtin_isfinite(double x);
int __builtin_signbit(double x);
int __builtin_isgreater(double a, double b);
int __builtin_isgreaterequal(double a, double b);
int __builtin_isless(double a, double b);
int __builtin_islessequal(double a, double b);
int __builtin_islessgreater(double a, double b);
int __builtin_isunordered(double a, double b);

/* For __builtin_add_overflow and its kin: whether `a operator b` is below -`deepest` or above `highest`. */
_Bool __builtin_exact_result_overflows(int operator, unsigned long long a, _Bool a_is_signed, unsigned long long b,
                                       _Bool b_is_signed, unsigned long long deepest, unsigned long long highest);
