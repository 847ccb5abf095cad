/* Assertions. This header may be included again after NDEBUG has changed. */
#undef assert

/* The condition is taken as a list, since it may have commas, as in a compound literal. */
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
#define __assert_quote(line) #line
#define __assert_place(line) __FILE__ ":" __assert_quote(line) ": "
#define assert(...) ((__VA_ARGS__) ? (void)0 : __assert_failed(__assert_place(__LINE__), __func__, #__VA_ARGS__))
#endif

/* In C23 this is a keyword. */
#if __STDC_VERSION__ < 202311L
#define static_assert _Static_assert
#endif

_Noreturn void __assert_failed(const char *place, const char *function, const char *condition);
