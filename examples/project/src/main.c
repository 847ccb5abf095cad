/* Prints 1 + 1/2 + 1/3 + ... exactly. The argument is the number of terms. */
#include <stdio.h>
#include <stdlib.h>

#include "fraction.h"

/* With more, the products would not fit in a long. */
enum { MOST_TERMS = 18, USUAL_TERMS = 10 };

int main(int argc, char **argv) {
    int terms = argc > 1 ? atoi(argv[1]) : USUAL_TERMS;
    if (terms < 1 || terms > MOST_TERMS) {
        printf("give a number of terms from 1 to %d\n", MOST_TERMS);
        return EXIT_FAILURE;
    }
    struct fraction sum = fraction_of(0, 1);
    for (int n = 1; n <= terms; n++)
        sum = fraction_add(sum, fraction_of(1, n));
    printf("%ld/%ld\n", sum.above, sum.below);
    return EXIT_SUCCESS;
}
