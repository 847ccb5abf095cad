/* The time of day. There is no clock, so gettimeofday gives zeros and fails. */
#pragma once

#include <time.h>

typedef long suseconds_t;

struct timeval {
    time_t tv_sec;
    suseconds_t tv_usec;
};

struct timezone {
    int tz_minuteswest, tz_dsttime;
};

int gettimeofday(struct timeval *result, void *zone);
