/* Memory, numbers from text, sorting, and ending the program. */
#pragma once

#include <stddef.h>

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 32767
#define MB_CUR_MAX __longest_character()
size_t __longest_character(void);

typedef struct {
    int quot, rem;
} div_t;
typedef struct {
    long quot, rem;
} ldiv_t;
typedef struct {
    long long quot, rem;
} lldiv_t;

void *malloc(size_t size);
void *calloc(size_t count, size_t size);
void *realloc(void *memory, size_t size);
void *aligned_alloc(size_t alignment, size_t size);
void free(void *memory);
void *alloca(size_t size);

int atoi(const char *text);
long atol(const char *text);
long long atoll(const char *text);
double atof(const char *text);
long strtol(const char *text, char **end, int base);
unsigned long strtoul(const char *text, char **end, int base);
long long strtoll(const char *text, char **end, int base);
unsigned long long strtoull(const char *text, char **end, int base);
float strtof(const char *text, char **end);
double strtod(const char *text, char **end);
long double strtold(const char *text, char **end);

void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));
void *bsearch(const void *key, const void *items, size_t count, size_t size, int (*compare)(const void *, const void *));

int rand(void);
void srand(unsigned seed);
long random(void);
void srandom(unsigned seed);
long lrand48(void);
void srand48(long seed);
long mrand48(void);
double drand48(void);

int abs(int n);
long labs(long n);
long long llabs(long long n);
div_t div(int dividend, int divisor);
ldiv_t ldiv(long dividend, long divisor);
lldiv_t lldiv(long long dividend, long long divisor);

int mblen(const char *text, size_t most);
int mbtowc(wchar_t *wide, const char *text, size_t most);
int wctomb(char *text, wchar_t wide);
size_t mbstowcs(wchar_t *to, const char *from, size_t most);
size_t wcstombs(char *to, const wchar_t *from, size_t most);

int atexit(void (*handler)(void));
int at_quick_exit(void (*handler)(void));
_Noreturn void quick_exit(int status);
_Noreturn void exit(int status);
_Noreturn void _Exit(int status);
_Noreturn void abort(void);
char *getenv(const char *name);
int system(const char *command);
