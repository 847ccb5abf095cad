; A machine with no long shifts multiplies and divides by these. Any count over 15 gets the zero.
__powers:
        .word 1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768, 0
