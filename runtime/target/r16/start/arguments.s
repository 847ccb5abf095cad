; The loader leaves the command line in __argc and __argv. Without one, both hold zeros.
        MOV R0, [__argc]
        MOV R1, __argv
        MOV R2, __envp
