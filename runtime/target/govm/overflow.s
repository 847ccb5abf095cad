; Stops the machine with a stack overflow fault, by writing to the word that guards the stack.

__stack_overflow:
        str [__guard], ra
