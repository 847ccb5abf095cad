; Moves the stack into RAM, and records its bounds in the header.
        .stack __stack_low, __stack_high
        MOV SP, __stack_high
