/* Input and output, on the console and in files. On the console stdout and stderr are the same device. */
#pragma once

#include <stddef.h>

typedef struct __stream FILE;
typedef long fpos_t;
typedef int ssize_t;
extern FILE __stdin, __stdout, __stderr;

#define stdin (&__stdin)
#define stdout (&__stdout)
#define stderr (&__stderr)
#define EOF (-1)
#define BUFSIZ 256
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2

/* C wants these to be macros. They are declared as well, so that a program can have its own. */
enum { SEEK_SET, SEEK_CUR, SEEK_END, FOPEN_MAX = 16, FILENAME_MAX = 126, L_tmpnam = 16, TMP_MAX = 10000 };
#pragma also_macro SEEK_SET 0
#pragma also_macro SEEK_CUR 1
#pragma also_macro SEEK_END 2
#pragma also_macro FOPEN_MAX 16
#pragma also_macro FILENAME_MAX 126
#pragma also_macro L_tmpnam 16
#pragma also_macro TMP_MAX 10000

FILE *fopen(const char *path, const char *mode);
FILE *freopen(const char *path, const char *mode, FILE *stream);
FILE *tmpfile(void);
char *tmpnam(char *name);
int remove(const char *path);
int rename(const char *old_path, const char *new_path);

int fseek(FILE *stream, long offset, int origin);
long ftell(FILE *stream);
void rewind(FILE *stream);
int fgetpos(FILE *stream, long *position);
int fsetpos(FILE *stream, const long *position);

int getchar(void);
int putchar(int c);
int puts(const char *text);

int fgetc(FILE *stream);
int getc(FILE *stream);
int ungetc(int c, FILE *stream);
char *fgets(char *line, int size, FILE *stream);
size_t fread(void *items, size_t size, size_t count, FILE *stream);
int fputc(int c, FILE *stream);
int putc(int c, FILE *stream);
int fputs(const char *text, FILE *stream);
size_t fwrite(const void *items, size_t size, size_t count, FILE *stream);

int feof(FILE *stream);
int ferror(FILE *stream);
void clearerr(FILE *stream);
int fflush(FILE *stream);
int fclose(FILE *stream);
void setbuf(FILE *stream, char *buffer);
int setvbuf(FILE *stream, char *buffer, int mode, size_t size);
void perror(const char *prefix);

/* From POSIX. */
int getline(char **line, size_t *size, FILE *stream);
int getdelim(char **line, size_t *size, int delimiter, FILE *stream);
int fileno(FILE *stream);

/* The last parameter of each function that starts with `v` is a va_list. */
int printf(const char *format, ...);
int fprintf(FILE *stream, const char *format, ...);
int sprintf(char *buffer, const char *format, ...);
int snprintf(char *buffer, size_t size, const char *format, ...);
int vprintf(const char *format, char *arguments);
int vfprintf(FILE *stream, const char *format, char *arguments);
int vsprintf(char *buffer, const char *format, char *arguments);
int vsnprintf(char *buffer, size_t size, const char *format, char *arguments);

int scanf(const char *format, ...);
int fscanf(FILE *stream, const char *format, ...);
int sscanf(const char *text, const char *format, ...);
int vscanf(const char *format, char *arguments);
int vfscanf(FILE *stream, const char *format, char *arguments);
int vsscanf(const char *text, const char *format, char *arguments);
