; The loader leaves the command line in __argc and __argv. Without one, both hold zeros.
        load r0, [__argc]
        load r1, __argv/2
        load r2, __envp/2
