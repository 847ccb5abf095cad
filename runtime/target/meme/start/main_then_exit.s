; A program that uses atexit ends through exit, which runs the handlers.
        psh .after_main
        jmp main
.after_main:
        mov aaa, acc
        psh .after_exit
        jmp EXIT
.after_exit:
        halt
