/* The part of POSIX that small programs use. A descriptor stands for one of stdio's streams. */
#pragma once

#include <stddef.h>

typedef int ssize_t;
typedef long off_t;
typedef int pid_t;
typedef unsigned long useconds_t;

#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2

/* As in stdio.h. */
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2

#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4

ssize_t read(int descriptor, void *bytes, size_t most);
ssize_t write(int descriptor, const void *bytes, size_t count);
off_t lseek(int descriptor, off_t offset, int origin);
int close(int descriptor);
int isatty(int descriptor);
int access(const char *path, int wanted);
int unlink(const char *path);

unsigned sleep(unsigned seconds);
int usleep(useconds_t microseconds);
pid_t getpid(void);
_Noreturn void _exit(int status);

extern char *optarg;
extern int optind, opterr, optopt;
int getopt(int argc, char *const argv[], const char *letters);
