start:  JMP finsh
        MOV R0, 70000
finish: .equ LOOP, LOOP + 1
