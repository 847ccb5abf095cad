/* Options on the command line, with GNU's long ones. */
#pragma once

extern char *optarg;
extern int optind;
extern int opterr;
extern int optopt;

#define no_argument 0
#define required_argument 1
#define optional_argument 2

struct option {
    const char *name;
    int has_arg;
    int *flag;
    int val;
};

int getopt(int argc, char *const argv[], const char *letters);
int getopt_long(int argc, char *const argv[], const char *letters, const struct option *options, int *which);
