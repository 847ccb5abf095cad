; A jmp_buf holds setjmp's return address and r13. No register needs saving, since a call may change them all, and the
; compiler keeps every variable of a function that calls setjmp in memory.

__setjmp:
        store r12, [.return+1]
        add r0, r0
        store acc, [.address+2]
        load r11, 2
        add acc, r11
        store acc, [.stack+2]
.address:
        store r12, [0]
.stack: store r13, [0]
        load r0, 0
.return:
        jump 0

; Returns from setjmp again. A value of 0 becomes 1.
longjmp:
        add r0, r0
        store acc, [.address+2]
        load r11, 2
        add acc, r11
        store acc, [.stack+2]
.address:
        load r12, [0]
.stack: load r13, [0]
        store r12, [.return+1]
        load r0, r1
        jump_conditional r0, .return
        load r0, 1
.return:
        jump 0
