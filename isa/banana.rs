//! banana's registers and instructions: an opcode byte, then four bits for each register and two
//! bytes for each number, high byte first.

use super::form::Field::{self, Address, Mode, Target, Unused, Word};
use super::form::{Form, opcodes, registers};

registers! {
    R0 "r0" 0,
    R1 "r1" 1,
    R2 "r2" 2,
    R3 "r3" 3,
    R4 "r4" 4,
    R5 "r5" 5,
    R6 "r6" 6,
    R7 "r7" 7,
    R8 "r8" 8,
    R9 "r9" 9,
    R10 "r10" 10,
    R11 "r11" 11,
    R12 "r12" 12,
    R13 "r13" 13,
    Acc "acc" 14,
    Carry "carry" 15,
}

/// Other names that assembly accepts.
pub const ALIASES: [(&str, Register); 2] = [("r14", Register::Acc), ("r15", Register::Carry)];

const ANY: Field = Field::Register {
    bits: 4,
    allows: |_| true,
    choice: "REGISTER",
};
/// `acc` and `carry` cannot be loaded.
const GENERAL: Field = Field::Register {
    bits: 4,
    allows: |number| number <= Register::R13.number(),
    choice: "r0..r13",
};

opcodes! {
    Load "load"   0x00 [Mode(0), GENERAL, Unused, ANY] "copy {b} to {a}"
                | 0x00 [Mode(1), GENERAL, Address]     "copy {b} to {a}"
                | 0x00 [Mode(2), GENERAL, Word]        "set {a} to {b}",
    Store "store" 0x01 [Unused, ANY, Address]          "copy {a} to {b}",

    Add      "add"      0x10 [ANY, ANY] "set acc to {a} plus {b}, and carry if that overflows",
    Subtract "subtract" 0x11 [ANY, ANY] "set acc to {a} minus {b}, and carry if that borrows",
    Multiply "multiply" 0x12 [ANY, ANY] "set acc to {a} times {b}, and carry if that overflows",
    Divide   "divide"   0x13 [ANY, ANY] "set acc to {a} divided by {b}, unsigned, and clear carry",

    Jump            "jump"             0x20 [Target]              "go to {a}",
    JumpConditional "jump_conditional" 0x21 [Unused, ANY, Target] "go to {b} unless {a} is zero",
    JumpIfCarry     "jump_if_carry"    0x22 [Target]              "go to {a} unless carry is zero",

    Greater      "greater"       0x30 [ANY, ANY] "set carry to whether {a} is above {b}",
    GreaterEqual "greater_equal" 0x31 [ANY, ANY] "set carry to whether {a} is at least {b}",
    Less         "less"          0x32 [ANY, ANY] "set carry to whether {a} is below {b}",
    LessEqual    "less_equal"    0x33 [ANY, ANY] "set carry to whether {a} is at most {b}",
    Equal        "equal"         0x34 [ANY, ANY] "set carry to whether {a} equals {b}",
    NotEqual     "not_equal"     0x35 [ANY, ANY] "set carry to whether {a} differs from {b}",

    And  "and"  0x40 [ANY, ANY]    "set acc to the bitwise and of {a} and {b}",
    Or   "or"   0x41 [ANY, ANY]    "set acc to the bitwise or of {a} and {b}",
    Nand "nand" 0x42 [ANY, ANY]    "set acc to the bitwise and of {a} and {b}, flipped",
    Xor  "xor"  0x44 [ANY, ANY]    "set acc to the exclusive or of {a} and {b}",
    Not  "not"  0x45 [Unused, ANY] "set acc to {a} with every bit flipped",

    ShiftRight "shift_right" 0x48 [ANY, ANY] "set acc to {a} shifted right by {b}",
    ShiftLeft  "shift_left"  0x49 [ANY, ANY] "set acc to {a} shifted left by {b}",

    Halt  "halt"  0xFE [] "stop",
    Debug "debug" 0xFF [] "print the registers to standard error",
}
