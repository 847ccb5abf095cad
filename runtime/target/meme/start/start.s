; Execution starts here, at address 0.
_start:
        mov esp, __stack_high
