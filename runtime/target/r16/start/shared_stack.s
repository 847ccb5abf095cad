; The heap grows up from the start of the free RAM, and the stack grows down from its end. The heap may always have the
; lower half.
__heap_start:
        .equ __stack_high, 65023
        .equ __heap_end, (__heap_start + __stack_high) / 2
        .equ __stack_low, LOWEST
