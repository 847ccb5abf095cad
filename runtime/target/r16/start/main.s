; The result of main is the exit status.
        CAL main
        HLT ACU
