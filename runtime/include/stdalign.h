/* Alignment, which on r16 is always 1. */
#pragma once

/* In C23 these are keywords. */
#if __STDC_VERSION__ < 202311L
#define alignas _Alignas
#define alignof _Alignof
#endif
#define __alignas_is_defined 1
#define __alignof_is_defined 1
