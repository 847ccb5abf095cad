/* Exact fractions, always in their lowest terms. */
#pragma once

struct fraction {
    long above, below;
};

struct fraction fraction_of(long above, long below);
struct fraction fraction_add(struct fraction a, struct fraction b);
