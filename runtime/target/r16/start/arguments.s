; argc is 0, as R0 is at reset, and argv holds one null pointer.
        MOV R1, __argv
