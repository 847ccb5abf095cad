; Stops the machine with a stack overflow fault, by writing to the word that guards the stack.

__stack_overflow:
        put __guard
        put sp
        psh r0
