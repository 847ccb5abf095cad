/* Strings and blocks of memory. Every size counts words. */
#pragma once

#include <stddef.h>
#include <strings.h>

void *memcpy(void *to, const void *from, size_t count);
void *memmove(void *to, const void *from, size_t count);
void *memset(void *memory, int value, size_t count);
int memcmp(const void *left, const void *right, size_t count);
void *memchr(const void *memory, int value, size_t count);

size_t strlen(const char *text);
size_t strnlen(const char *text, size_t most);
char *strcpy(char *to, const char *from);
char *strncpy(char *to, const char *from, size_t count);
char *strcat(char *to, const char *from);
char *strncat(char *to, const char *from, size_t most);
char *strdup(const char *text);
int strcmp(const char *left, const char *right);
int strncmp(const char *left, const char *right, size_t most);
int strcoll(const char *left, const char *right);
size_t strxfrm(char *to, const char *from, size_t size);

char *strchr(const char *text, int c);
char *strrchr(const char *text, int c);
char *strstr(const char *text, const char *wanted);
size_t strspn(const char *text, const char *accepted);
size_t strcspn(const char *text, const char *rejected);
char *strpbrk(const char *text, const char *wanted);
char *strtok(char *text, const char *separators);
char *strerror(int number);

/* From C23, POSIX, BSD and GNU. */
void *mempcpy(void *to, const void *from, size_t count);
void *memccpy(void *to, const void *from, int last, size_t most);
void *memset_explicit(void *memory, int value, size_t count);
void *memrchr(const void *memory, int value, size_t count);
void *memmem(const void *memory, size_t count, const void *wanted, size_t length);
char *stpcpy(char *to, const char *from);
char *stpncpy(char *to, const char *from, size_t count);
size_t strlcpy(char *to, const char *from, size_t size);
size_t strlcat(char *to, const char *from, size_t size);
char *strndup(const char *text, size_t most);
char *strchrnul(const char *text, int c);
char *strcasestr(const char *text, const char *wanted);
char *strtok_r(char *text, const char *separators, char **rest);
char *strsep(char **rest, const char *separators);
