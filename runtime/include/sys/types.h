/* The types of POSIX, and BSD's short names. */
#pragma once

#include <stddef.h>

typedef int ssize_t;
typedef long off_t;
typedef int pid_t;
typedef unsigned uid_t;
typedef unsigned gid_t;
typedef unsigned mode_t;
typedef long time_t;
typedef long clock_t;
typedef long suseconds_t;
typedef unsigned long useconds_t;

typedef unsigned char u_char;
typedef unsigned short u_short;
typedef unsigned u_int;
typedef unsigned long u_long;
typedef unsigned short ushort;
typedef unsigned uint;
typedef unsigned long ulong;

typedef signed __int8 int8_t;
typedef short int16_t;
typedef long int32_t;
typedef long long int64_t;
typedef unsigned __int8 u_int8_t;
typedef unsigned short u_int16_t;
typedef unsigned long u_int32_t;
typedef unsigned long long u_int64_t;
