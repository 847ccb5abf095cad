#pragma once

/* Neither may be negative. */
long greatest_common_divisor(long a, long b);
