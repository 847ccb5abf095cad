#define __GOVM__ 1
