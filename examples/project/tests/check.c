/* The exit status is the number of checks that fail. */
#include "fraction.h"

static int differs(struct fraction it, long above, long below) {
    return it.above != above || it.below != below;
}

int main(void) {
    int failures = differs(fraction_of(6, -8), -3, 4);
    failures += differs(fraction_of(0, 5), 0, 1);
    failures += differs(fraction_add(fraction_of(1, 6), fraction_of(1, 3)), 1, 2);
    return failures;
}
