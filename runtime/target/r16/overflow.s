; Stops the machine with a stack overflow fault, by moving SP out of the stack.

__stack_overflow:
        MOV SP, 0
