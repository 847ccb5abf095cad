/* The machine's devices. A call of any of these is one instruction. */
#pragma once

/* INP: the next byte of input, or -1 at its end. */
int r16_in(void);
/* OUT: writes the low 8 bits. */
void r16_out(int value);

/* DIN and DOT: the disk has 65,536 words. */
unsigned r16_disk_read(unsigned location);
void r16_disk_write(unsigned location, unsigned value);

/* REG and INT: the types are 0 to 255. */
void r16_on_interrupt(unsigned type, void (*handler)(void));
void r16_interrupt(unsigned type);

/* HLT: the low 8 bits are the exit status. */
_Noreturn void r16_halt(int status);
