; Leaves the bitwise and of .left and .right in bp, and returns to bp. It changes no other register.
; The low bytes go first. The high bytes go round again only if neither is zero.
__and:  str [.return+1], bp
        str [.restore_ra+2], ra
        str [.restore_rb+2], rb
        ld8 ra, [.left]
        ld8 rb, [.right]
        mvi bp, .after_low
.byte:  str [.next+1], bp
        mov bp, ra
        dvi bp, 16
        mli bp, 16              ; the left byte's high half, where it stands
        sub ra, bp
        mli ra, 16
        add ra, rb
        dvi rb, 16
        add bp, rb              ; the index for the two high halves
        mli rb, 16
        sub ra, rb              ; and for the two low halves
        adi bp, .table
        str [.high+2], bp
        adi ra, .table
        str [.low+2], ra
.high:  ld8 bp, [0]
.low:   ld8 ra, [0]
        mli bp, 16
        add bp, ra
.next:  jmp 0

.after_high:
        mli bp, 256
.low_byte:
        adi bp, 0
        jmp .restore_ra

.after_low:
        ld8 ra, [.left+1]
        ld8 rb, [.right+1]
        mul ra, rb
        dec ra
        jif .restore_ra
        str [.low_byte+2], bp
        ld8 ra, [.left+1]
        mvi bp, .after_high
        jmp .byte

.restore_ra:
        mvi ra, 0
.restore_rb:
        mvi rb, 0
.return:
        jmp 0

.left:  .word 0
.right: .word 0
; At 16 * a + b is a & b.
.table:
        .byte 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0
        .byte 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1
        .byte 0, 0, 2, 2, 0, 0, 2, 2, 0, 0, 2, 2, 0, 0, 2, 2
        .byte 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3
        .byte 0, 0, 0, 0, 4, 4, 4, 4, 0, 0, 0, 0, 4, 4, 4, 4
        .byte 0, 1, 0, 1, 4, 5, 4, 5, 0, 1, 0, 1, 4, 5, 4, 5
        .byte 0, 0, 2, 2, 4, 4, 6, 6, 0, 0, 2, 2, 4, 4, 6, 6
        .byte 0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3, 4, 5, 6, 7
        .byte 0, 0, 0, 0, 0, 0, 0, 0, 8, 8, 8, 8, 8, 8, 8, 8
        .byte 0, 1, 0, 1, 0, 1, 0, 1, 8, 9, 8, 9, 8, 9, 8, 9
        .byte 0, 0, 2, 2, 0, 0, 2, 2, 8, 8, 10, 10, 8, 8, 10, 10
        .byte 0, 1, 2, 3, 0, 1, 2, 3, 8, 9, 10, 11, 8, 9, 10, 11
        .byte 0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12
        .byte 0, 1, 0, 1, 4, 5, 4, 5, 8, 9, 8, 9, 12, 13, 12, 13
        .byte 0, 0, 2, 2, 4, 4, 6, 6, 8, 8, 10, 10, 12, 12, 14, 14
        .byte 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
