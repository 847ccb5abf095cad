; Leaves the bitwise and of .left and .right in acc, four bits at a time. It changes no other register.
__and:
        rem [.left], 16
        mul acc, 16
        mov [.row], acc
        rem [.right], 16
        add acc, [.row]
        add acc, .table
        mov [.sum], [acc]

        divn [.left], 16
        rem acc, 16
        mul acc, 16
        mov [.row], acc
        divn [.right], 16
        rem acc, 16
        add acc, [.row]
        add acc, .table
        mul [acc], 16
        add acc, [.sum]

; The high bytes matter only if neither is zero.
        tst [.left], 256
        jle .return
        tst [.right], 256
        jle .return
        mov [.sum], acc
        divn [.left], 256
        rem acc, 16
        mul acc, 16
        mov [.row], acc
        divn [.right], 256
        rem acc, 16
        add acc, [.row]
        add acc, .table
        mul [acc], 256
        add acc, [.sum]
        mov [.sum], acc

        divn [.left], 4096
        mul acc, 16
        mov [.row], acc
        divn [.right], 4096
        add acc, [.row]
        add acc, .table
        mul [acc], 4096
        add acc, [.sum]
.return:
        ret

.left:  .word 0
.right: .word 0
.row:   .word 0
.sum:   .word 0
; At 16 * a + b is a & b.
.table:
        .word 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0
        .word 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1
        .word 0, 0, 2, 2, 0, 0, 2, 2, 0, 0, 2, 2, 0, 0, 2, 2
        .word 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3
        .word 0, 0, 0, 0, 4, 4, 4, 4, 0, 0, 0, 0, 4, 4, 4, 4
        .word 0, 1, 0, 1, 4, 5, 4, 5, 0, 1, 0, 1, 4, 5, 4, 5
        .word 0, 0, 2, 2, 4, 4, 6, 6, 0, 0, 2, 2, 4, 4, 6, 6
        .word 0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3, 4, 5, 6, 7
        .word 0, 0, 0, 0, 0, 0, 0, 0, 8, 8, 8, 8, 8, 8, 8, 8
        .word 0, 1, 0, 1, 0, 1, 0, 1, 8, 9, 8, 9, 8, 9, 8, 9
        .word 0, 0, 2, 2, 0, 0, 2, 2, 8, 8, 10, 10, 8, 8, 10, 10
        .word 0, 1, 2, 3, 0, 1, 2, 3, 8, 9, 10, 11, 8, 9, 10, 11
        .word 0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12
        .word 0, 1, 0, 1, 4, 5, 4, 5, 8, 9, 8, 9, 12, 13, 12, 13
        .word 0, 0, 2, 2, 4, 4, 6, 6, 8, 8, 10, 10, 12, 12, 14, 14
        .word 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
