/* Assertions. This header may be included again after NDEBUG has changed. */
#undef assert

#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
#define __assert_quote(line) #line
#define __assert_place(line) __FILE__ ":" __assert_quote(line) ": "
#define assert(condition) ((condition) ? (void)0 : __assert_failed(__assert_place(__LINE__), __func__, #condition))
#endif

#define static_assert _Static_assert

_Noreturn void __assert_failed(const char *place, const char *function, const char *condition);
