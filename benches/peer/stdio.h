/* All that the applications use of <stdio.h>, for a compiler that has no C library. */
#define EOF (-1)
int getchar(void);
int putchar(int c);
