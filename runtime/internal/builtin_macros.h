/* The built-in functions that take a type, or that are constants. Every file of a program starts with these. */
#define __builtin_va_list __typeof__(char *)
#define __builtin_va_start(list, ...) ((void)((list) = __variadic_arguments))
#define __builtin_va_arg(list, type) (*(__typeof__(type) *)(void *)(((list) += sizeof(type)) - sizeof(type)))
#define __builtin_va_copy(to, from) ((void)((to) = (from)))
#define __builtin_va_end(list) ((void)(list))
#define __builtin_offsetof(type, member) ((unsigned)&((type *)0)->member)
#define __builtin_types_compatible_p(a, b) _Generic((__typeof_unqual__(a) *)0, __typeof_unqual__(b) *: 1, default: 0)
#define __builtin_object_size(pointer, kind) ((void)sizeof(pointer), (kind) & 2 ? 0u : -1u)
#define __builtin_inf() (1.0 / 0.0)
#define __builtin_inff() (1.0f / 0.0f)
#define __builtin_infl() (1.0l / 0.0l)
#define __builtin_huge_val() (1.0 / 0.0)
#define __builtin_huge_valf() (1.0f / 0.0f)
#define __builtin_huge_vall() (1.0l / 0.0l)
#define __builtin_nan(payload) (0.0 / 0.0)
#define __builtin_nanf(payload) (0.0f / 0.0f)
#define __builtin_nanl(payload) (0.0l / 0.0l)
#define __builtin_isinff __builtin_isinf
#define __builtin_isinfl __builtin_isinf
#define __builtin_isnanf __builtin_isnan
#define __builtin_isnanl __builtin_isnan
#define __builtin_signbitf __builtin_signbit
#define __builtin_signbitl __builtin_signbit
