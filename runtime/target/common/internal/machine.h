/* What the common library asks of a machine. The compiler turns a call of each into a few instructions. */
#pragma once

int __read_console(void); /* the next byte, or EOF */
void __write_console(int byte);
_Noreturn void __halt(int status);

#define read_console __read_console
#define write_console __write_console
#define halt __halt
