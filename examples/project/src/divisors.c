#include "divisors.h"

long greatest_common_divisor(long a, long b) {
    while (b != 0) {
        long rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}
