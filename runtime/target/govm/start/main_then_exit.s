; A program that uses atexit ends through exit, which runs the handlers.
        mvi bp, .after_main
        jmp main
.after_main:
        mvi bp, .after_exit
        jmp EXIT
.after_exit:
        hlt
