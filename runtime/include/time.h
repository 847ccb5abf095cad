/* The calendar, in UTC. r16 has no clock, so the functions that would read one say that they cannot. */
#pragma once
#include <stddef.h>

/* Seconds from the start of 1970, which reach from December 1901 to January 2038. */
typedef long time_t;
typedef long clock_t;

#define CLOCKS_PER_SEC 1000L

/* C wants this to be a macro. It is declared as well, so that a program can have its own. */
enum { TIME_UTC = 1 };
#pragma also_macro TIME_UTC 1

struct tm {
    int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst;
};

struct timespec {
    time_t tv_sec;
    long tv_nsec;
};

time_t time(time_t *result);
clock_t clock(void);
int timespec_get(struct timespec *result, int base);
double difftime(time_t end, time_t start);

time_t mktime(struct tm *date);
struct tm *gmtime(const time_t *seconds);
struct tm *localtime(const time_t *seconds);
size_t strftime(char *text, size_t size, const char *format, const struct tm *date);
char *asctime(const struct tm *date);
char *ctime(const time_t *seconds);

/* From C23 and POSIX. */
enum { CLOCK_REALTIME, CLOCK_MONOTONIC, CLOCK_PROCESS_CPUTIME_ID };
int clock_gettime(int clock, struct timespec *result);
int nanosleep(const struct timespec *duration, struct timespec *left);
time_t timegm(struct tm *date);
struct tm *gmtime_r(const time_t *seconds, struct tm *date);
struct tm *localtime_r(const time_t *seconds, struct tm *date);
