; The loader leaves the command line in __argc and __argv. Without one, both hold zeros.
        put [__argc]
        put r0
        put __argv/2
        put r1
        put __envp/2
        put r2
