; Leaves the bitwise and of .left and .right in bp, and returns to bp. It changes no other register.
;
; For two bytes a and b, the tables are read at two places: `high` is 16 * (a / 16) + b / 16, and `low` is the same for
; their low halves, which comes to 16 * (a - high) + b. It is quickest if .right is below 256.
__and:  str [.return+1], bp
        str [.restore+2], ra
        lod bp, [.right]
        dvi bp, 16
        sbi bp, 16
        jif .low_bytes

; The high bytes' result waits in .add_high, which the return below then goes to first.
        ld8 bp, [.right+1]
        dvi bp, 16
        ld8 ra, [.left+1]
        dvi ra, 16
        mli ra, 16
        add ra, bp
        adi ra, .sixteens
        str [.upper_high+2], ra
        ld8 bp, [.left+1]
        sub bp, ra
        mli bp, 16
        ld8 ra, [.right+1]
        add bp, ra
        adi bp, (.ones + 16 * .sixteens) & 0xFFFF
        str [.upper_low+2], bp
.upper_high:
        ld8 bp, [0]
.upper_low:
        ld8 ra, [0]
        add bp, ra
        st8 [.add_high+3], bp
        lod ra, [.return+1]
        str [.word_return+1], ra
        mvi ra, .add_high
        str [.return+1], ra
        ld8 bp, [.right]
        dvi bp, 16
        sbi bp, 16

; bp is b / 16 - 16.
.low_bytes:
        ld8 ra, [.left]
        dvi ra, 16
        mli ra, 16
        add ra, bp
        adi ra, .sixteens+16
        str [.high+2], ra
        ld8 bp, [.left]
        sub bp, ra
        mli bp, 16
        ld8 ra, [.right]
        add bp, ra
        adi bp, (.ones + 16 * .sixteens) & 0xFFFF
        str [.low+2], bp
.high:  ld8 bp, [0]
.low:   ld8 ra, [0]
        add bp, ra
.restore:
        mvi ra, 0
.return:
        jmp 0

.add_high:
        adi bp, 0
.word_return:
        jmp 0

.left:  .word 0
.right: .word 0
; At 16 * a + b is a & b, and then 16 times that.
.ones:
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
.sixteens:
        .byte 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0
        .byte 0, 16, 0, 16, 0, 16, 0, 16, 0, 16, 0, 16, 0, 16, 0, 16
        .byte 0, 0, 32, 32, 0, 0, 32, 32, 0, 0, 32, 32, 0, 0, 32, 32
        .byte 0, 16, 32, 48, 0, 16, 32, 48, 0, 16, 32, 48, 0, 16, 32, 48
        .byte 0, 0, 0, 0, 64, 64, 64, 64, 0, 0, 0, 0, 64, 64, 64, 64
        .byte 0, 16, 0, 16, 64, 80, 64, 80, 0, 16, 0, 16, 64, 80, 64, 80
        .byte 0, 0, 32, 32, 64, 64, 96, 96, 0, 0, 32, 32, 64, 64, 96, 96
        .byte 0, 16, 32, 48, 64, 80, 96, 112, 0, 16, 32, 48, 64, 80, 96, 112
        .byte 0, 0, 0, 0, 0, 0, 0, 0, 128, 128, 128, 128, 128, 128, 128, 128
        .byte 0, 16, 0, 16, 0, 16, 0, 16, 128, 144, 128, 144, 128, 144, 128, 144
        .byte 0, 0, 32, 32, 0, 0, 32, 32, 128, 128, 160, 160, 128, 128, 160, 160
        .byte 0, 16, 32, 48, 0, 16, 32, 48, 128, 144, 160, 176, 128, 144, 160, 176
        .byte 0, 0, 0, 0, 64, 64, 64, 64, 128, 128, 128, 128, 192, 192, 192, 192
        .byte 0, 16, 0, 16, 64, 80, 64, 80, 128, 144, 128, 144, 192, 208, 192, 208
        .byte 0, 0, 32, 32, 64, 64, 96, 96, 128, 128, 160, 160, 192, 192, 224, 224
        .byte 0, 16, 32, 48, 64, 80, 96, 112, 128, 144, 160, 176, 192, 208, 224, 240
