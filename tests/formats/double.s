twice:  ADD R0, R0
        RET
