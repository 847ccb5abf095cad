/* The limits of the integer types. A char is a whole 16-bit word. */
#pragma once

#define CHAR_BIT 16
#define MB_LEN_MAX 16

#define CHAR_MIN (-32767 - 1)
#define CHAR_MAX 32767

#define SCHAR_MIN (-32767 - 1)
#define SCHAR_MAX 32767
#define UCHAR_MAX 65535u

#define SHRT_MIN (-32767 - 1)
#define SHRT_MAX 32767
#define USHRT_MAX 65535u

#define INT_MIN (-32767 - 1)
#define INT_MAX 32767
#define UINT_MAX 65535u

#define LONG_MIN (-2147483647L - 1)
#define LONG_MAX 2147483647L
#define ULONG_MAX 4294967295uL

#define LLONG_MIN (-9223372036854775807LL - 1)
#define LLONG_MAX 9223372036854775807LL
#define ULLONG_MAX 18446744073709551615uLL

#if __STDC_VERSION__ >= 202311L
#define BOOL_WIDTH 1
#define BOOL_MAX 1
#define CHAR_WIDTH 16
#define SCHAR_WIDTH 16
#define UCHAR_WIDTH 16
#define SHRT_WIDTH 16
#define USHRT_WIDTH 16
#define INT_WIDTH 16
#define UINT_WIDTH 16
#define LONG_WIDTH 32
#define ULONG_WIDTH 32
#define LLONG_WIDTH 64
#define ULLONG_WIDTH 64
#endif
