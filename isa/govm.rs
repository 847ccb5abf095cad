//! govm's registers and instructions: an opcode byte, then a byte for each register and two for
//! each number, low byte first.

use super::form::Field::{self, Address, Target, Word};
use super::form::{Form, opcodes, registers};

registers! {
    Pc "pc" 0,
    Bp "bp" 1,
    Sp "sp" 2,
    Ra "ra" 3,
    Rb "rb" 4,
    Rc "rc" 5,
    Rd "rd" 6,
}

const ANY: Field = Field::Register {
    bits: 8,
    allows: |_| true,
    choice: "REGISTER",
};

opcodes! {
    Nop "nop"  0 []             "do nothing",
    Add "add"  1 [ANY, ANY]     "add {b} to {a}, and set the status",
    Adi "adi"  2 [ANY, Word]    "add {b} to {a}, and set the status",
    Sub "sub"  3 [ANY, ANY]     "subtract {b} from {a}, and set the status",
    Sbi "sbi"  4 [ANY, Word]    "subtract {b} from {a}, and set the status",
    Mul "mul"  5 [ANY, ANY]     "multiply {a} by {b}, and set the status",
    Mli "mli"  6 [ANY, Word]    "multiply {a} by {b}, and set the status",
    Div "div"  7 [ANY, ANY]     "divide {a} by {b}, unsigned, and set the status",
    Dvi "dvi"  8 [ANY, Word]    "divide {a} by {b}, unsigned, and set the status",
    Mov "mov"  9 [ANY, ANY]     "copy {b} to {a}",
    Mvi "mvi" 10 [ANY, Word]    "set {a} to {b}",
    Pus "pus" 11 [ANY]          "push {a}",
    Pop "pop" 12 [ANY]          "pop a word into {a}",
    Jmp "jmp" 13 [Target]       "go to {a}",
    Jpi "jpi" 14 [ANY]          "go to the address in {a}",
    Inc "inc" 15 [ANY]          "add 1 to {a}, and set the status",
    Dec "dec" 16 [ANY]          "subtract 1 from {a}, and set the status",
    Lod "lod" 17 [ANY, Address] "copy {b} to {a}",
    Ld8 "ld8" 18 [ANY, Address] "set {a} to the low byte of {b}",
    Str "str" 19 [Address, ANY] "copy {b} to {a}",
    St8 "st8" 20 [Address, ANY] "copy the low byte of {b} to the low byte of {a}",
    Prt "prt" 21 [ANY]          "print {a} in decimal, and a newline",
    Pr8 "pr8" 22 [ANY]          "write {a} as a byte of output",
    Hlt "hlt" 23 []             "stop",
    Cmp "cmp" 24 [ANY, ANY]     "set the status by comparing {a} with {b}, unsigned",
    Jif "jif" 25 [Target]       "go to {a} if the status is overflow",
    Jid "jid" 26 [Target]       "go to {a} if the status is division by zero",
    Jiz "jiz" 27 [Target]       "go to {a} if the status is zero",
    Jie "jie" 28 [Target]       "go to {a} if the status is equal",
    Jne "jne" 29 [Target]       "go to {a} unless the status is equal",
    Jig "jig" 30 [Target]       "go to {a} if the status is greater",
    Jis "jis" 31 [Target]       "go to {a} if the status is smaller",
    Jeg "jeg" 32 [Target]       "go to {a} if the status is equal or greater",
    Jes "jes" 33 [Target]       "go to {a} if the status is equal or smaller",
    Xor "xor" 34 [ANY, ANY]     "set {a} to the exclusive or of {a} and {b}",
    And "and" 35 [ANY, ANY]     "set {a} to the bitwise and of {a} and {b}",
    Or  "or"  36 [ANY, ANY]     "set {a} to the bitwise or of {a} and {b}",
    Not "not" 37 [ANY, ANY]     "set {a} to {b} with every bit flipped",
}
