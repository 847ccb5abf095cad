#include "fraction.h"

#include <stdlib.h>

#include "divisors.h"

struct fraction fraction_of(long above, long below) {
    long common = greatest_common_divisor(labs(above), labs(below));
    if (below < 0)
        common = -common;
    return (struct fraction){above / common, below / common};
}

struct fraction fraction_add(struct fraction a, struct fraction b) {
    return fraction_of(a.above * b.below + b.above * a.below, a.below * b.below);
}
