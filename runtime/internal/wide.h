/* What the parts of wide text share. */
#pragma once

#include <wchar.h>

/* Whether setlocale has chosen UTF-8. If nothing calls it, the optimiser drops all that depends on this. */
extern int __is_utf8;

/* What a conversion gives in place of a length. */
#define INVALID ((size_t)-1)
#define UNFINISHED ((size_t)-2)
#define FROM_STATE ((size_t)-3)

/* UTF-16 writes a character above U+FFFF as two halves, the surrogates, with ten bits in each. */
#define IS_FIRST_HALF(unit) (((unit) & 0xFC00u) == 0xD800u)
#define IS_SECOND_HALF(unit) (((unit) & 0xFC00u) == 0xDC00u)

enum { LONGEST_CHARACTER = 4 };

/* What printf and scanf ask of wide/formats.rc. */
extern int __is_format_wide;
void __put_wide(wchar_t c);
wint_t __peek_wide(void);
wint_t __take_wide(void);
/* Prints the next argument for %c or %s, and says whether it could be converted. */
int __print_converted(int letter, char **arguments);
/* Stores what scanf has read, unless the target is null. Gives how many units that made, or INVALID. */
size_t __store_converted(char *target, char c);
