/* The string functions that came from BSD. string.h includes them. */
#pragma once

#include <stddef.h>

int strcasecmp(const char *left, const char *right);
int strncasecmp(const char *left, const char *right, size_t most);
char *index(const char *text, int c);
char *rindex(const char *text, int c);

int bcmp(const void *left, const void *right, size_t count);
void bcopy(const void *from, void *to, size_t count);
void bzero(void *memory, size_t count);
void explicit_bzero(void *memory, size_t count);

int ffs(int bits);
int ffsl(long bits);
int ffsll(long long bits);
