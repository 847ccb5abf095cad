; A program that uses atexit ends through exit, which runs the handlers.
        psh .after_main
        jmp main
.after_main:
        psh .after_exit
        jmp EXIT
.after_exit:
        ret
