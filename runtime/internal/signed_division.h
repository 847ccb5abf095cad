/* Signed division from unsigned: the quotient rounds toward zero, and the remainder has the dividend's sign. */
#pragma once

#define MAGNITUDE(type, n) ((n) < 0 ? -(unsigned type)(n) : (unsigned type)(n))
