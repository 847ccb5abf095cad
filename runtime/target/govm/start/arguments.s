; argc is 0, as ra is at reset, and argv holds one null pointer.
        mvi rb, __argv/2
