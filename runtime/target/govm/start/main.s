; The result of main is the exit status.
        mvi bp, .after_main
        jmp main
.after_main:
        str [__status], ra
        hlt
