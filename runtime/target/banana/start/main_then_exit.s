; A program that uses atexit ends through exit, which runs the handlers.
        load r12, .after_main
        jump main
.after_main:
        load r12, .after_exit
        jump EXIT
.after_exit:
        halt
