/*
 * The predefined macros that only programs get, and not the library's own files. Most are facts about the data model,
 * under the names that gcc gives them. Sizes are in words, and the types agree with stdint.h and stddef.h.
 */
#define __STDC_UTF_16__ 1
#define __STDC_UTF_32__ 1
#define __STDC_EMBED_NOT_FOUND__ 0
#define __STDC_EMBED_FOUND__ 1
#define __STDC_EMBED_EMPTY__ 2
#define __TIMESTAMP__ "Thu Jan  1 00:00:00 1970"
#define __USER_LABEL_PREFIX__

/* The low word of a wide value comes first. */
#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __ORDER_PDP_ENDIAN__ 3412
#define __BYTE_ORDER__ __ORDER_LITTLE_ENDIAN__
#define __FLOAT_WORD_ORDER__ __ORDER_LITTLE_ENDIAN__

#define __CHAR_BIT__ 16
#define __BIGGEST_ALIGNMENT__ 1
#define __SIZEOF_SHORT__ 1
#define __SIZEOF_INT__ 1
#define __SIZEOF_LONG__ 2
#define __SIZEOF_LONG_LONG__ 4
#define __SIZEOF_FLOAT__ 2
#define __SIZEOF_DOUBLE__ 4
#define __SIZEOF_LONG_DOUBLE__ 4
#define __SIZEOF_POINTER__ 1
#define __SIZEOF_SIZE_T__ 1
#define __SIZEOF_PTRDIFF_T__ 1
#define __SIZEOF_WCHAR_T__ 1
#define __SIZEOF_WINT_T__ 1

#define __SCHAR_MAX__ 32767
#define __SCHAR_WIDTH__ 16
#define __SHRT_MAX__ 32767
#define __SHRT_WIDTH__ 16
#define __INT_MAX__ 32767
#define __INT_WIDTH__ 16
#define __LONG_MAX__ 2147483647L
#define __LONG_WIDTH__ 32
#define __LONG_LONG_MAX__ 9223372036854775807LL
#define __LONG_LONG_WIDTH__ 64

#define __SIZE_TYPE__ unsigned
#define __SIZE_MAX__ 65535u
#define __SIZE_WIDTH__ 16
#define __PTRDIFF_TYPE__ int
#define __PTRDIFF_MAX__ 32767
#define __PTRDIFF_WIDTH__ 16
#define __WCHAR_TYPE__ int
#define __WCHAR_MAX__ 32767
#define __WCHAR_MIN__ (-32767 - 1)
#define __WCHAR_WIDTH__ 16
#define __WINT_TYPE__ int
#define __WINT_MAX__ 32767
#define __WINT_MIN__ (-32767 - 1)
#define __WINT_WIDTH__ 16
#define __SIG_ATOMIC_TYPE__ int
#define __SIG_ATOMIC_MAX__ 32767
#define __SIG_ATOMIC_MIN__ (-32767 - 1)
#define __SIG_ATOMIC_WIDTH__ 16
#define __CHAR16_TYPE__ unsigned short
#define __CHAR32_TYPE__ unsigned long

#define __INT8_TYPE__ signed __int8
#define __INT8_MAX__ 127
#define __UINT8_TYPE__ unsigned __int8
#define __UINT8_MAX__ 255
#define __INT8_C(value) value
#define __UINT8_C(value) value
#define __INT_LEAST8_TYPE__ signed __int8
#define __INT_LEAST8_MAX__ 127
#define __INT_LEAST8_WIDTH__ 8
#define __UINT_LEAST8_TYPE__ unsigned __int8
#define __UINT_LEAST8_MAX__ 255
#define __INT_FAST8_TYPE__ int
#define __INT_FAST8_MAX__ 32767
#define __INT_FAST8_WIDTH__ 16
#define __UINT_FAST8_TYPE__ unsigned
#define __UINT_FAST8_MAX__ 65535u

#define __INT16_TYPE__ short
#define __INT16_MAX__ 32767
#define __UINT16_TYPE__ unsigned short
#define __UINT16_MAX__ 65535u
#define __INT16_C(value) value
#define __UINT16_C(value) value##u
#define __INT_LEAST16_TYPE__ short
#define __INT_LEAST16_MAX__ 32767
#define __INT_LEAST16_WIDTH__ 16
#define __UINT_LEAST16_TYPE__ unsigned short
#define __UINT_LEAST16_MAX__ 65535u
#define __INT_FAST16_TYPE__ int
#define __INT_FAST16_MAX__ 32767
#define __INT_FAST16_WIDTH__ 16
#define __UINT_FAST16_TYPE__ unsigned
#define __UINT_FAST16_MAX__ 65535u

#define __INT32_TYPE__ long
#define __INT32_MAX__ 2147483647L
#define __UINT32_TYPE__ unsigned long
#define __UINT32_MAX__ 4294967295uL
#define __INT32_C(value) value##L
#define __UINT32_C(value) value##uL
#define __INT_LEAST32_TYPE__ long
#define __INT_LEAST32_MAX__ 2147483647L
#define __INT_LEAST32_WIDTH__ 32
#define __UINT_LEAST32_TYPE__ unsigned long
#define __UINT_LEAST32_MAX__ 4294967295uL
#define __INT_FAST32_TYPE__ long
#define __INT_FAST32_MAX__ 2147483647L
#define __INT_FAST32_WIDTH__ 32
#define __UINT_FAST32_TYPE__ unsigned long
#define __UINT_FAST32_MAX__ 4294967295uL

#define __INT64_TYPE__ long long
#define __INT64_MAX__ 9223372036854775807LL
#define __UINT64_TYPE__ unsigned long long
#define __UINT64_MAX__ 18446744073709551615uLL
#define __INT64_C(value) value##LL
#define __UINT64_C(value) value##uLL
#define __INT_LEAST64_TYPE__ long long
#define __INT_LEAST64_MAX__ 9223372036854775807LL
#define __INT_LEAST64_WIDTH__ 64
#define __UINT_LEAST64_TYPE__ unsigned long long
#define __UINT_LEAST64_MAX__ 18446744073709551615uLL
#define __INT_FAST64_TYPE__ long long
#define __INT_FAST64_MAX__ 9223372036854775807LL
#define __INT_FAST64_WIDTH__ 64
#define __UINT_FAST64_TYPE__ unsigned long long
#define __UINT_FAST64_MAX__ 18446744073709551615uLL

#define __INTPTR_TYPE__ int
#define __INTPTR_MAX__ 32767
#define __INTPTR_WIDTH__ 16
#define __UINTPTR_TYPE__ unsigned
#define __UINTPTR_MAX__ 65535u
#define __INTMAX_TYPE__ long long
#define __INTMAX_MAX__ 9223372036854775807LL
#define __INTMAX_WIDTH__ 64
#define __UINTMAX_TYPE__ unsigned long long
#define __UINTMAX_MAX__ 18446744073709551615uLL
#define __INTMAX_C(value) value##LL
#define __UINTMAX_C(value) value##uLL

#define __FLT_RADIX__ 2
#define __FLT_EVAL_METHOD__ 0
#define __DECIMAL_DIG__ 17
#define __FINITE_MATH_ONLY__ 0

#define __FLT_MANT_DIG__ 24
#define __FLT_DIG__ 6
#define __FLT_DECIMAL_DIG__ 9
#define __FLT_MIN_EXP__ (-125)
#define __FLT_MIN_10_EXP__ (-37)
#define __FLT_MAX_EXP__ 128
#define __FLT_MAX_10_EXP__ 38
#define __FLT_HAS_DENORM__ 1
#define __FLT_MAX__ 0x1.fffffep127f
#define __FLT_MIN__ 0x1p-126f
#define __FLT_DENORM_MIN__ 0x1p-149f
#define __FLT_EPSILON__ 0x1p-23f
#define __FLT_HAS_INFINITY__ 1
#define __FLT_HAS_QUIET_NAN__ 1

#define __DBL_MANT_DIG__ 53
#define __DBL_DIG__ 15
#define __DBL_DECIMAL_DIG__ 17
#define __DBL_MIN_EXP__ (-1021)
#define __DBL_MIN_10_EXP__ (-307)
#define __DBL_MAX_EXP__ 1024
#define __DBL_MAX_10_EXP__ 308
#define __DBL_HAS_DENORM__ 1
#define __DBL_MAX__ 0x1.fffffffffffffp1023
#define __DBL_MIN__ 0x1p-1022
#define __DBL_DENORM_MIN__ 0x1p-1074
#define __DBL_EPSILON__ 0x1p-52
#define __DBL_HAS_INFINITY__ 1
#define __DBL_HAS_QUIET_NAN__ 1

#define __LDBL_MANT_DIG__ 53
#define __LDBL_DIG__ 15
#define __LDBL_DECIMAL_DIG__ 17
#define __LDBL_MIN_EXP__ (-1021)
#define __LDBL_MIN_10_EXP__ (-307)
#define __LDBL_MAX_EXP__ 1024
#define __LDBL_MAX_10_EXP__ 308
#define __LDBL_HAS_DENORM__ 1
#define __LDBL_MAX__ 0x1.fffffffffffffp1023L
#define __LDBL_MIN__ 0x1p-1022L
#define __LDBL_DENORM_MIN__ 0x1p-1074L
#define __LDBL_EPSILON__ 0x1p-52L
#define __LDBL_HAS_INFINITY__ 1
#define __LDBL_HAS_QUIET_NAN__ 1
