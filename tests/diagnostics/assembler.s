start:  MOVE R0, 1
        ADD R0
        MOV R0, [R1+1]
        .wrod 5
        OUT 'ab'
        .string "open
