; The stack has all the free RAM.
__stack_low:
        .equ __stack_high, 65023
