; The heap and the stack each have half of the free RAM.
__heap_start:
        .equ __stack_high, 65023
        .equ __heap_end, (__heap_start + __stack_high) / 2
        .equ __stack_low, __heap_end
