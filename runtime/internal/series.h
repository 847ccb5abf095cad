/* What the approximated functions share. */
#pragma once

/* Sets errno, and returns a NaN. */
double __domain_error(void);

/* c[0] + c[1] x + c[2] x^2 + ..., for an array c. */
#define POLYNOMIAL(c, x) __polynomial(c, sizeof c / sizeof *c, x)
double __polynomial(const double *coefficients, int count, double x);
