; argc is 0, as r0 is at reset, and argv holds one null pointer.
        load r1, __argv/2
