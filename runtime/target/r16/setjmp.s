; A jmp_buf holds setjmp's return address and SP. No register needs saving, since a call may change them all, and the
; compiler keeps every variable of a function that calls setjmp in memory.

__setjmp:
        MOV [R0], [SP]
        ADD R0, 1
        MOV [ACU], SP
        MOV ACU, 0
        RET

; Rebuilds setjmp's call, and returns from it again. A value of 0 becomes 1.
longjmp:
        ADD R0, 1
        MOV SP, [ACU]
        MOV [SP], [R0]
        RBS 1, R1
        ADD ACU, R1
        RET
