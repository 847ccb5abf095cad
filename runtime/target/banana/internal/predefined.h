#define __BANANA__ 1
