/* Error numbers. */
#pragma once

extern int errno;
#define errno errno

#define ENOMEM 12
#define EINVAL 22
#define EDOM 33
#define ERANGE 34
#define EILSEQ 84

/* POSIX's, with the numbers that Linux gives them. They are declared as well, so that a program can have its own. */
enum {
    EPERM = 1, ENOENT = 2, EINTR = 4, EIO = 5, EBADF = 9, EAGAIN = 11, EACCES = 13, EFAULT = 14, EBUSY = 16,
    EEXIST = 17, ENOTDIR = 20, EISDIR = 21, EMFILE = 24, ENOTTY = 25, EFBIG = 27, ENOSPC = 28, ESPIPE = 29,
    EROFS = 30, EPIPE = 32, ENAMETOOLONG = 36, ENOSYS = 38, EOVERFLOW = 75, EMEDIUMTYPE = 124
};
#pragma also_macro EPERM 1
#pragma also_macro ENOENT 2
#pragma also_macro EINTR 4
#pragma also_macro EIO 5
#pragma also_macro EBADF 9
#pragma also_macro EAGAIN 11
#pragma also_macro EACCES 13
#pragma also_macro EFAULT 14
#pragma also_macro EBUSY 16
#pragma also_macro EEXIST 17
#pragma also_macro ENOTDIR 20
#pragma also_macro EISDIR 21
#pragma also_macro EMFILE 24
#pragma also_macro ENOTTY 25
#pragma also_macro EFBIG 27
#pragma also_macro ENOSPC 28
#pragma also_macro ESPIPE 29
#pragma also_macro EROFS 30
#pragma also_macro EPIPE 32
#pragma also_macro ENAMETOOLONG 36
#pragma also_macro ENOSYS 38
#pragma also_macro EOVERFLOW 75
#pragma also_macro EMEDIUMTYPE 124
