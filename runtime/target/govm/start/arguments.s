; The loader leaves the command line in __argc and __argv. Without one, both hold zeros.
        lod ra, [__argc]
        mvi rb, __argv/2
        mvi rc, __envp/2
