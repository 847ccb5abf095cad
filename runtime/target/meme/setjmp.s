; A jmp_buf holds setjmp's return address and esp. No register needs saving, since a call may change them all, and the
; compiler keeps every variable of a function that calls setjmp in memory.

__setjmp:
        mov [aaa], [esp]
        add aaa, 1
        mov [acc], esp
        mov acc, 0
        ret

; Rebuilds setjmp's call, and returns from it again. A value of 0 becomes 1.
longjmp:
        add aaa, 1
        mov esp, [acc]
        mov [esp], [aaa]
        mov acc, bbb
        tst acc, 0
        jne .return
        mov acc, 1
.return:
        ret
