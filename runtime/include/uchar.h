/* Conversions between multibyte text and UTF-16 or UTF-32. */
#pragma once

#include <wchar.h>

typedef unsigned short char16_t;
typedef unsigned long char32_t;
#if __STDC_VERSION__ >= 202311L
typedef unsigned char char8_t;
#endif

size_t mbrtoc16(char16_t *unit, const char *text, size_t most, mbstate_t *state);
size_t c16rtomb(char *text, char16_t unit, mbstate_t *state);
size_t mbrtoc32(char32_t *code, const char *text, size_t most, mbstate_t *state);
size_t c32rtomb(char *text, char32_t code, mbstate_t *state);
