; argc is 0, as aaa is at reset, and argv holds one null pointer.
        mov bbb, __argv
