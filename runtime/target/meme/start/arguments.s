; The loader leaves the command line in __argc and __argv. Without one, both hold zeros.
        mov aaa, [__argc]
        mov bbb, __argv
        mov ccc, __envp
