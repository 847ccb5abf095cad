; Execution starts here, at address 0. sp points to the first free word of the stack.
_start:
        mvi sp, __stack_high-2
