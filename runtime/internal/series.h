/* What the mathematical functions share. */
#pragma once

/* Each sets errno. The first gives a NaN, and the second gives `result`, which is an infinity or a zero. */
double __domain_error(void);
double __range_error(double result);

/* ldexp, for a number that is not the result: it leaves errno alone. */
double __scale(double x, int exponent);

/* c[0] + c[1] x + c[2] x^2 + ..., for an array c. */
#define POLYNOMIAL(c, x) __polynomial(c, sizeof c / sizeof *c, x)
double __polynomial(const double *coefficients, int count, double x);

/* A number with twice a double's precision, as the sum of two (Dekker's method). */
struct pair {
    double high, low;
};

/* The exact sum, where `a` is the larger or zero. */
void __pair_sum(struct pair *result, double a, double b);
void __pair_multiply(struct pair *a, const struct pair *b);
void __pair_divide(struct pair *result, double dividend, const struct pair *divisor);
/* For a finite x above zero. */
void __pair_logarithm(struct pair *result, double x);
double __exp_of_sum(double high, double low);
/* Gives the nearest number of quarter turns, and leaves what is over, which is within pi / 4 of zero. */
unsigned __take_quarter_turns(struct pair *rest, double angle);
