; Execution starts here, at address 0. r13 points to the first free word of the stack.
_start:
        load r13, __stack_high-2
