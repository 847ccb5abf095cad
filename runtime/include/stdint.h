/* Integers of known widths. An 8-bit one takes a whole word, and wraps at 8 bits. */
#pragma once

typedef signed __int8 int8_t;
typedef unsigned __int8 uint8_t;
#define INT8_MIN (-127 - 1)
#define INT8_MAX 127
#define UINT8_MAX 255
#define INT8_C(value) value
#define UINT8_C(value) value
typedef signed __int8 int_least8_t;
typedef unsigned __int8 uint_least8_t;
#define INT_LEAST8_MIN (-127 - 1)
#define INT_LEAST8_MAX 127
#define UINT_LEAST8_MAX 255
typedef int int_fast8_t;
typedef unsigned int uint_fast8_t;
#define INT_FAST8_MIN (-32767 - 1)
#define INT_FAST8_MAX 32767
#define UINT_FAST8_MAX 65535u

typedef short int16_t;
typedef unsigned short uint16_t;
#define INT16_MIN (-32767 - 1)
#define INT16_MAX 32767
#define UINT16_MAX 65535u
#define INT16_C(value) value
#define UINT16_C(value) value##u
typedef short int_least16_t;
typedef unsigned short uint_least16_t;
#define INT_LEAST16_MIN (-32767 - 1)
#define INT_LEAST16_MAX 32767
#define UINT_LEAST16_MAX 65535u
typedef int int_fast16_t;
typedef unsigned int uint_fast16_t;
#define INT_FAST16_MIN (-32767 - 1)
#define INT_FAST16_MAX 32767
#define UINT_FAST16_MAX 65535u

typedef long int32_t;
typedef unsigned long uint32_t;
#define INT32_MIN (-2147483647L - 1)
#define INT32_MAX 2147483647L
#define UINT32_MAX 4294967295uL
#define INT32_C(value) value##L
#define UINT32_C(value) value##uL
typedef long int_least32_t;
typedef unsigned long uint_least32_t;
#define INT_LEAST32_MIN (-2147483647L - 1)
#define INT_LEAST32_MAX 2147483647L
#define UINT_LEAST32_MAX 4294967295uL
typedef long int_fast32_t;
typedef unsigned long uint_fast32_t;
#define INT_FAST32_MIN (-2147483647L - 1)
#define INT_FAST32_MAX 2147483647L
#define UINT_FAST32_MAX 4294967295uL

typedef long long int64_t;
typedef unsigned long long uint64_t;
#define INT64_MIN (-9223372036854775807LL - 1)
#define INT64_MAX 9223372036854775807LL
#define UINT64_MAX 18446744073709551615uLL
#define INT64_C(value) value##LL
#define UINT64_C(value) value##uLL
typedef long long int_least64_t;
typedef unsigned long long uint_least64_t;
#define INT_LEAST64_MIN (-9223372036854775807LL - 1)
#define INT_LEAST64_MAX 9223372036854775807LL
#define UINT_LEAST64_MAX 18446744073709551615uLL
typedef long long int_fast64_t;
typedef unsigned long long uint_fast64_t;
#define INT_FAST64_MIN (-9223372036854775807LL - 1)
#define INT_FAST64_MAX 9223372036854775807LL
#define UINT_FAST64_MAX 18446744073709551615uLL

typedef int intptr_t;
typedef unsigned int uintptr_t;
#define INTPTR_MIN (-32767 - 1)
#define INTPTR_MAX 32767
#define UINTPTR_MAX 65535u

typedef long long intmax_t;
typedef unsigned long long uintmax_t;
#define INTMAX_MIN (-9223372036854775807LL - 1)
#define INTMAX_MAX 9223372036854775807LL
#define UINTMAX_MAX 18446744073709551615uLL
#define INTMAX_C(value) value##LL
#define UINTMAX_C(value) value##uLL

#define PTRDIFF_MIN (-32767 - 1)
#define PTRDIFF_MAX 32767
#define SIZE_MAX 65535u

/* C wants these to be macros. They are declared as well, so that a program can have its own. */
enum {
    SIG_ATOMIC_MIN = -32767 - 1,
    SIG_ATOMIC_MAX = 32767,
    WCHAR_MIN = -32767 - 1,
    WCHAR_MAX = 32767,
    WINT_MIN = -32767 - 1,
    WINT_MAX = 32767,
};
#pragma also_macro SIG_ATOMIC_MIN (-32767 - 1)
#pragma also_macro SIG_ATOMIC_MAX 32767
#pragma also_macro WCHAR_MIN (-32767 - 1)
#pragma also_macro WCHAR_MAX 32767
#pragma also_macro WINT_MIN (-32767 - 1)
#pragma also_macro WINT_MAX 32767

#if __STDC_VERSION__ >= 202311L
#define INT8_WIDTH 8
#define UINT8_WIDTH 8
#define INT_LEAST8_WIDTH 8
#define UINT_LEAST8_WIDTH 8
#define INT_FAST8_WIDTH 16
#define UINT_FAST8_WIDTH 16
#define INT16_WIDTH 16
#define UINT16_WIDTH 16
#define INT_LEAST16_WIDTH 16
#define UINT_LEAST16_WIDTH 16
#define INT_FAST16_WIDTH 16
#define UINT_FAST16_WIDTH 16
#define INT32_WIDTH 32
#define UINT32_WIDTH 32
#define INT_LEAST32_WIDTH 32
#define UINT_LEAST32_WIDTH 32
#define INT_FAST32_WIDTH 32
#define UINT_FAST32_WIDTH 32
#define INT64_WIDTH 64
#define UINT64_WIDTH 64
#define INT_LEAST64_WIDTH 64
#define UINT_LEAST64_WIDTH 64
#define INT_FAST64_WIDTH 64
#define UINT_FAST64_WIDTH 64
#define INTPTR_WIDTH 16
#define UINTPTR_WIDTH 16
#define INTMAX_WIDTH 64
#define UINTMAX_WIDTH 64
#define PTRDIFF_WIDTH 16
#define SIZE_WIDTH 16
#define SIG_ATOMIC_WIDTH 16
#define WCHAR_WIDTH 16
#define WINT_WIDTH 16
#endif
