#define __R16__ 1
