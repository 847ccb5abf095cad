/* Signals. Only raise and abort send them; a machine fault is not one. */
#pragma once

typedef int sig_atomic_t;

/* No function is at any of these addresses, which are in the machine's header. */
#define SIG_DFL ((void (*)(int))0)
#define SIG_IGN ((void (*)(int))1)
#define SIG_ERR ((void (*)(int))2)

#define SIGINT 2
#define SIGILL 4
#define SIGABRT 6
#define SIGFPE 8
#define SIGSEGV 11
#define SIGTERM 15

typedef void __handler(int);
__handler *signal(int number, __handler *handler);
int raise(int number);
