; unsigned fletcher16(const char *text, unsigned length)
;
; The arguments arrive in R0 and R1, and the result leaves in ACU. A call may change R0 to R3, so whatever has to
; outlive one is kept in memory.

fletcher16:
        MOV [.next], R0
        ADD R0, R1
        MOV [.end], ACU
        MOV [.low], 0
        MOV [.high], 0
.more:  MOV ACU, [.next]
        JEQ .done, [.end]
        ADD [.low], [ACU]
        MOV R0, ACU
        CAL modulo_255
        MOV [.low], ACU
        ADD [.high], ACU
        MOV R0, ACU
        CAL modulo_255
        MOV [.high], ACU
        ADD [.next], 1
        MOV [.next], ACU
        JMP .more
.done:  LBS [.high], 8
        BOR ACU, [.low]
        RET

.next:  .word 0
.end:   .word 0
.low:   .word 0
.high:  .word 0
