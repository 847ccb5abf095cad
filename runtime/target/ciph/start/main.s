; The result of main is the exit status.
        psh .after_main
        jmp main
.after_main:
        mov r0
        mov [__status]
        ret
