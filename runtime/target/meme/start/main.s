; The result of main is the exit status.
        psh .after_main
        jmp main
.after_main:
        mov [__status], acc
        halt
