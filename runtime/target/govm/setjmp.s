; A jmp_buf holds setjmp's return address and sp. No register needs saving, since a call may change them all, and the
; compiler keeps every variable of a function that calls setjmp in memory.

__setjmp:
        add ra, ra
        str [.address+1], ra
        adi ra, 2
        str [.stack+1], ra
.address:
        str [0], bp
.stack: str [0], sp
        mvi ra, 0
        jpi bp

; Returns from setjmp again. A value of 0 becomes 1.
longjmp:
        add ra, ra
        str [.address+2], ra
        adi ra, 2
        str [.stack+2], ra
.address:
        lod bp, [0]
.stack: lod sp, [0]
        mov ra, rb
        dec rb
        jif .zero
        jpi bp
.zero:  inc ra
        jpi bp
