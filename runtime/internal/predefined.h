/* The predefined macros. The date and time are fixed, so that the same source always gives the same image. */
#define __STDC__ 1
#define __STDC_HOSTED__ 1
#define __STDC_VERSION__ 201112L
#define __STDC_NO_ATOMICS__ 1
#define __STDC_NO_COMPLEX__ 1
#define __STDC_NO_THREADS__ 1
#define __STDC_NO_VLA__ 1
#define __DATE__ "Jan  1 1970"
#define __TIME__ "00:00:00"

/* Facts about the data model, under the names that other compilers give them. */
#define __CHAR_BIT__ 16
#define __INT_MAX__ 32767
#define __LONG_MAX__ 2147483647L
#define __LONG_LONG_MAX__ 9223372036854775807LL
#define __SIZE_TYPE__ unsigned
#define __PTRDIFF_TYPE__ int
