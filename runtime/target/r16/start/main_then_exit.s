; A program that uses atexit ends through exit, which runs the handlers.
        CAL main
        MOV R0, ACU
        CAL exit
