#define __CIPH__ 1
