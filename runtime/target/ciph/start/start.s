; Execution starts here, at address 0. The stack grows up.
_start:
        put __stack_low
        put sp
