/* Jumps out of nested calls. */
#pragma once

typedef unsigned jmp_buf[2];

#define setjmp(buffer) __setjmp(buffer)
int __setjmp(jmp_buf buffer);
_Noreturn void longjmp(jmp_buf buffer, int value);
