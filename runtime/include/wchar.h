/* Wide text. A wchar_t holds a unit of UTF-16, so a character above U+FFFF takes two. */
#pragma once

#include <stddef.h>

typedef int wint_t;
typedef struct __stream FILE;
struct tm;

/* A character that is part of the way through its conversion. */
typedef struct {
    unsigned long __code;
    int __length, __missing;
    unsigned __half;
} mbstate_t;

#define WEOF (-1)
#define WCHAR_MIN (-32767 - 1)
#define WCHAR_MAX 32767

size_t wcslen(const wchar_t *text);
size_t wcsnlen(const wchar_t *text, size_t most);
wchar_t *wcscpy(wchar_t *to, const wchar_t *from);
wchar_t *wcsncpy(wchar_t *to, const wchar_t *from, size_t count);
wchar_t *wcscat(wchar_t *to, const wchar_t *from);
wchar_t *wcsncat(wchar_t *to, const wchar_t *from, size_t most);
wchar_t *wcsdup(const wchar_t *text);
int wcscmp(const wchar_t *left, const wchar_t *right);
int wcsncmp(const wchar_t *left, const wchar_t *right, size_t most);
int wcscasecmp(const wchar_t *left, const wchar_t *right);
int wcsncasecmp(const wchar_t *left, const wchar_t *right, size_t most);
int wcscoll(const wchar_t *left, const wchar_t *right);
size_t wcsxfrm(wchar_t *to, const wchar_t *from, size_t size);
wchar_t *wcschr(const wchar_t *text, wchar_t c);
wchar_t *wcsrchr(const wchar_t *text, wchar_t c);
wchar_t *wcsstr(const wchar_t *text, const wchar_t *wanted);
size_t wcsspn(const wchar_t *text, const wchar_t *accepted);
size_t wcscspn(const wchar_t *text, const wchar_t *rejected);
wchar_t *wcspbrk(const wchar_t *text, const wchar_t *wanted);
wchar_t *wcstok(wchar_t *text, const wchar_t *separators, wchar_t **rest);
int wcwidth(wchar_t c);
int wcswidth(const wchar_t *text, size_t most);

wchar_t *wmemcpy(wchar_t *to, const wchar_t *from, size_t count);
wchar_t *wmemmove(wchar_t *to, const wchar_t *from, size_t count);
wchar_t *wmemset(wchar_t *memory, wchar_t value, size_t count);
int wmemcmp(const wchar_t *left, const wchar_t *right, size_t count);
wchar_t *wmemchr(const wchar_t *memory, wchar_t value, size_t count);

long wcstol(const wchar_t *text, wchar_t **end, int base);
unsigned long wcstoul(const wchar_t *text, wchar_t **end, int base);
long long wcstoll(const wchar_t *text, wchar_t **end, int base);
unsigned long long wcstoull(const wchar_t *text, wchar_t **end, int base);
float wcstof(const wchar_t *text, wchar_t **end);
double wcstod(const wchar_t *text, wchar_t **end);
long double wcstold(const wchar_t *text, wchar_t **end);
size_t wcsftime(wchar_t *text, size_t size, const wchar_t *format, const struct tm *date);

wint_t btowc(int byte);
int wctob(wint_t c);
int mbsinit(const mbstate_t *state);
size_t mbrlen(const char *text, size_t most, mbstate_t *state);
size_t mbrtowc(wchar_t *wide, const char *text, size_t most, mbstate_t *state);
size_t wcrtomb(char *text, wchar_t wide, mbstate_t *state);
size_t mbsrtowcs(wchar_t *to, const char **from, size_t most, mbstate_t *state);
size_t wcsrtombs(char *to, const wchar_t **from, size_t most, mbstate_t *state);

wint_t fgetwc(FILE *stream);
wint_t getwc(FILE *stream);
wint_t getwchar(void);
wint_t ungetwc(wint_t c, FILE *stream);
wchar_t *fgetws(wchar_t *line, int size, FILE *stream);
wint_t fputwc(wchar_t c, FILE *stream);
wint_t putwc(wchar_t c, FILE *stream);
wint_t putwchar(wchar_t c);
int fputws(const wchar_t *text, FILE *stream);
int fwide(FILE *stream, int wanted);

/* The last parameter of each function that starts with `v` is a va_list. */
int wprintf(const wchar_t *format, ...);
int fwprintf(FILE *stream, const wchar_t *format, ...);
int swprintf(wchar_t *buffer, size_t size, const wchar_t *format, ...);
int vwprintf(const wchar_t *format, char *arguments);
int vfwprintf(FILE *stream, const wchar_t *format, char *arguments);
int vswprintf(wchar_t *buffer, size_t size, const wchar_t *format, char *arguments);

int wscanf(const wchar_t *format, ...);
int fwscanf(FILE *stream, const wchar_t *format, ...);
int swscanf(const wchar_t *text, const wchar_t *format, ...);
int vwscanf(const wchar_t *format, char *arguments);
int vfwscanf(FILE *stream, const wchar_t *format, char *arguments);
int vswscanf(const wchar_t *text, const wchar_t *format, char *arguments);
