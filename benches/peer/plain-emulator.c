/* A plain fetch-decode-execute r16 emulator, written from the machine's description alone: a second
 * opinion on the project's images and counts, and the baseline for its emulator's speed.
 * Build with gcc -O2. Usage: plain-emulator IMAGE [MAX_INSTRUCTIONS]; the counts are the last
 * line of standard error. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ACU = 4, PC, SP, CODE = 64, VECTORS = 65023 };
static uint16_t ram[65536], disk[65536], reg[7], at;
static uint64_t executed, accesses;

static void finish(int status) {
    fflush(stdout);
    fprintf(stderr, "instructions=%lu cycles=%lu words=%u\n", executed, 3 * executed + accesses, ram[3] - CODE);
    exit(status);
}
static void fault(const char *why) { fprintf(stderr, "fault at %u: %s\n", at, why); finish(125); }
static inline uint16_t *named(uint16_t n) { if (n > SP) fault("bad register"); return &reg[n]; }
static inline uint16_t load(uint16_t a) { accesses++; return ram[a]; }
static inline void store(uint16_t a, uint16_t v) { if (a < CODE) fault("header write"); accesses++; ram[a] = v; }
static inline uint16_t value(int mode, uint16_t a) {
    switch (mode) {
    case 0: return a;
    case 1: return *named(a);
    case 2: return load(a);
    default: return load(*named(a));
    }
}
static inline int guarded(void) { return ram[4] | ram[5]; }
static inline void push(uint16_t v) { if (guarded() && reg[SP] <= ram[4]) fault("stack overflow"); store(--reg[SP], v); }
static inline uint16_t pop(void) { if (guarded() && reg[SP] >= ram[5]) fault("stack underflow"); return load(reg[SP]++); }
static uint16_t vector(uint16_t type) { if (type > 255) fault("bad interrupt type"); return VECTORS + type; }

int main(int argc, char **argv) {
    FILE *file = argc > 1 ? fopen(argv[1], "rb") : NULL;
    uint64_t limit = argc > 2 ? strtoull(argv[2], NULL, 10) : 20000000000ull;
    size_t words = file ? fread(ram, 2, VECTORS, file) : 0;
    if (words < CODE || memcmp(ram, "R16", 4) || ram[2] != 1 || ram[3] < CODE || ram[3] > words) {
        fputs("not an r16 image\n", stderr);
        return 2;
    }
    memset(ram + ram[3], 0, 2 * (65536 - ram[3]));
    reg[PC] = CODE, reg[SP] = 65535;
#define A value(ma, a)
#define B value(mb, b)
    while (executed < limit) {
        at = reg[PC];
        if (at < CODE || at > VECTORS - 3) fault("PC outside the code area");
        uint16_t op = ram[at], a = ram[at + 1], b = ram[at + 2], x, y;
        int ma = op >> 2 & 3, mb = op & 3, c;
        reg[PC] += 3, executed++;
        switch (op >> 8) {
        case 0x00: finish(A & 255); break;
        case 0x01: reg[ACU] = A + B; break;
        case 0x02: reg[ACU] = A - B; break;
        case 0x03: reg[ACU] = (uint32_t)A * B; break;
        case 0x04: x = A, y = B; if (!y) fault("division by zero"); reg[ACU] = x / y; break;
        case 0x05: x = A, y = B; reg[ACU] = y < 16 ? x << y : 0; break;
        case 0x06: x = A, y = B; reg[ACU] = y < 16 ? x >> y : 0; break;
        case 0x07: reg[ACU] = A & B; break;
        case 0x08: reg[ACU] = A | B; break;
        case 0x09: reg[ACU] = A ^ B; break;
        case 0x0A: reg[ACU] = ~A; break;
        case 0x0B: push(A); break;
        case 0x0C: reg[ACU] = pop(); break;
        case 0x0D: reg[PC] = A; break;
        case 0x0E: x = A; if (B == reg[ACU]) reg[PC] = x; break;
        case 0x0F: x = A; if (B) reg[PC] = x; break;
        case 0x10: x = A; push(reg[PC]); reg[PC] = x; break;
        case 0x11: reg[PC] = pop(); break;
        case 0x12: x = A, y = B; store(vector(x), y); break;
        case 0x13: x = load(vector(A)); if (!x) fault("no handler"); push(reg[PC]); reg[PC] = x; break;
        case 0x14: c = getchar(); reg[ACU] = c < 0 ? 0xFFFF : c; break;
        case 0x15: putchar(A & 255); break;
        case 0x16: accesses++; reg[ACU] = disk[A]; break;
        case 0x17: accesses++; x = A, y = B; disk[x] = y; break;
        case 0x18:
            y = B;
            if (ma == 0) fault("MOV to a constant");
            if (ma == 1 && a == SP && guarded() && (y < ram[4] || y > ram[5])) fault("SP outside the stack");
            if (ma == 1) *named(a) = y;
            else store(ma == 2 ? a : *named(a), y);
            break;
        default: fault("bad opcode");
        }
    }
    fputs("instruction limit\n", stderr);
    finish(124);
}
