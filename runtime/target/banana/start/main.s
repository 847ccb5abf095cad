; The result of main is the exit status.
        load r12, .after_main
        jump main
.after_main:
        store r0, [__status]
        halt
