/* r16 has no clock, so these give the answer that C has for that: -1. */
#pragma once
#include <stddef.h>

typedef long time_t;
typedef long clock_t;

#define CLOCKS_PER_SEC 1000L

time_t time(time_t *result);
clock_t clock(void);
double difftime(time_t end, time_t start);
