//! ciph's registers and instructions: an opcode byte, then a byte for one register or for a pair,
//! and two bytes for a number. Those come high byte first, though a word of data does not.
//!
//! Where two forms have the same bytes, the shorter to write is listed first, and decoding gives
//! it.

use super::form::Field::{self, Address, Byte, Mode, Target, Word};
use super::form::{Form, opcodes, registers};

registers! {
    Imm "imm" 0,
    R0 "r0" 1,
    R1 "r1" 2,
    R2 "r2" 3,
    R3 "r3" 4,
    R4 "r4" 5,
    R5 "r5" 6,
    R6 "r6" 7,
    R7 "r7" 8,
    Pc "pc" 0xAA,
    Sp "sp" 0xAB,
    Fp "fp" 0xBA,
}

const ANY: Field = Field::Register {
    bits: 8,
    allows: |_| true,
    choice: "REGISTER",
};
const SP: Field = Field::Register {
    bits: 8,
    allows: |number| number == Register::Sp.number(),
    choice: "sp",
};
const NOT_SP: Field = Field::Register {
    bits: 8,
    allows: |number| number != Register::Sp.number(),
    choice: "imm|r0..r7|pc|fp",
};
/// Half of a pair, which has no room for `pc`, `sp` or `fp`.
const HALF: Field = Field::Register {
    bits: 4,
    allows: |number| number <= Register::R7.number(),
    choice: "imm|r0..r7",
};
/// In the second half of `mov`'s pair, the number of `imm` turns the move round.
const NOT_IMM: Field = Field::Register {
    bits: 4,
    allows: |number| (Register::R0.number()..=Register::R7.number()).contains(&number),
    choice: "r0..r7",
};

opcodes! {
    Nop "nop"   0x00 []              "do nothing",
    Put "put"   0x01 [Address]       "copy {a} to imm"
              | 0x05 [Word]          "set imm to {a}"
              | 0x04 [ANY]           "copy imm to {a}",
    Mov "mov"   0x02 [HALF, Mode(0)] "copy {a} to imm"
              | 0x02 [HALF, NOT_IMM] "copy {b} to {a}"
              | 0x03 [Address]       "copy imm to {a}",
    Add "add"   0x06 []              "pop two words and push their sum"
              | 0x07 [HALF, Mode(0)] "add imm to {a}"
              | 0x07 [HALF, HALF]    "add {b} to {a}",
    Sub "sub"   0x08 []              "pop a word and subtract it from the top of the stack"
              | 0x09 [HALF, Mode(0)] "subtract imm from {a}"
              | 0x09 [HALF, HALF]    "subtract {b} from {a}",
    Mul "mul"   0x0A []              "pop two words and push their product"
              | 0x0B [HALF, Mode(0)] "multiply {a} by imm"
              | 0x0B [HALF, HALF]    "multiply {a} by {b}",
    Div "div"   0x0C []              "pop a word and divide the top of the stack by it, signed"
              | 0x0D [HALF, Mode(0)] "divide {a} by imm, signed"
              | 0x0D [HALF, HALF]    "divide {a} by {b}, signed",
    Inc "inc"   0x0E [NOT_SP]        "add 1 to {a}"
              | 0x0E [SP, Byte]      "add 1 to word {b} above fp",
    Dec "dec"   0x0F [NOT_SP]        "subtract 1 from {a}"
              | 0x0F [SP, Byte]      "subtract 1 from word {b} above fp",
    Psh "psh"   0x10 []              "push imm"
              | 0x20 [ANY]           "push {a}"
              | 0x11 [Word]          "push {a}"
              | 0x21 [Address]       "push {a}",
    Pop "pop"   0x30 []              "pop a word into imm"
              | 0x40 [ANY]           "pop a word into {a}",
    Pek "pek"   0x50 [ANY]           "copy the top of the stack to {a}"
              | 0x51 [NOT_SP, Byte]  "copy word {b} above fp to {a}"
              | 0x51 [SP, Byte]      "push word {b} above fp",
    And "and"   0x60 [HALF, HALF]    "set {a} to the bitwise and of {a} and {b}",
    Or  "or"    0x61 [HALF, HALF]    "set {a} to the bitwise or of {a} and {b}",
    Xor "xor"   0x62 [HALF, HALF]    "set {a} to the exclusive or of {a} and {b}",
    Not "not"   0x63 [ANY]           "flip every bit of {a}",
    Shl "shl"   0x64 [ANY]           "shift {a} left by one place",
    Shr "shr"   0x65 [ANY]           "shift {a} right by one place",
    Swap "swap" 0x66 [HALF, HALF]    "exchange {a} and {b}",
    Cmp "cmp"   0x67 [HALF, HALF]    "set imm to 1 if {a} equals {b}, 2 if it is below, or else 0",
    Jmp "jmp"   0xC0 [Target]        "go to {a}",
    Jnz "jnz"   0xC1 [Target]        "go to {a} unless imm is zero",
    Ret "ret"   0xC2 []              "stop",
}
