; A jmp_buf holds setjmp's return address, and sp as it is after the return. No register needs saving, since a call may
; change them all, and the compiler keeps every variable of a function that calls setjmp in memory.

__setjmp:
        pop r1
        psh sp
        pop r2
        mov r0
        shl imm
        put sp
        psh r1
        psh r2
        mov r2
        put sp
        xor r0, r0
        mov r1
        put pc

; Returns from setjmp again. A value of 0 becomes 1.
longjmp:
        mov r0
        shl imm
        put fp
        pek imm, 1
        put sp
        mov r0, r1
        mov r0
        jnz .return
        inc r0
.return:
        pek pc, 0
