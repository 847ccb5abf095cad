/* Signed division from unsigned: the quotient rounds toward zero, and the remainder has the dividend's sign. */
#pragma once

#define MAGNITUDE(type, n) ((n) < 0 ? -(unsigned type)(n) : (unsigned type)(n))

#define SIGNED_QUOTIENT(type, a, b)                                   \
    unsigned type quotient = MAGNITUDE(type, a) / MAGNITUDE(type, b); \
    return (a ^ b) < 0 ? -quotient : quotient

#define SIGNED_REMAINDER(type, a, b)                               \
    unsigned type rest = MAGNITUDE(type, a) % MAGNITUDE(type, b); \
    return a < 0 ? -rest : rest
