/* What the common library asks of a machine. On r16 each is one instruction. */
#pragma once
#include <r16.h>

#define read_console r16_in /* the next byte, or EOF */
#define write_console r16_out
#define halt r16_halt
