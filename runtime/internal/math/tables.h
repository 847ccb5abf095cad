/* The constants, tables and polynomials for the type at hand. */
#pragma once

#include <math/real.h>

/* The inverse of the row's number, in 128ths, and then the whole part and the fraction of -128 log2 of that. */
struct logarithm_row {
    int inverse, head;
    fixed tail;
};

#if WIDTH == 32
#include <math/float_tables.h>
#else
#include <math/double_tables.h>
#endif
