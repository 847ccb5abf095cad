; argc is 0, as r0 is at reset, and argv holds one null pointer.
        put __argv/2
        put r1
