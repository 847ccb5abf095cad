; The heap has all the free RAM.
__heap_start:
        .equ __heap_end, 65023
