/* Variadic arguments. The caller stores them one after another, and a va_list points to the next. */
#pragma once

typedef char *va_list;

#define va_start(list, ...) ((void)((list) = __variadic_arguments))
#define va_arg(list, type) (*(__typeof__(type) *)(void *)(((list) += sizeof(type)) - sizeof(type)))
#define va_copy(to, from) ((void)((to) = (from)))
#define va_end(list) ((void)(list))
