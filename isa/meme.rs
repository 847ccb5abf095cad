//! meme's registers and instructions: an opcode word, whose top two bits count the operands, and
//! then a tagged word for each operand.

use super::form::{Field, Form, Role, opcodes, registers};

/// The bit of an operand that makes it a register's number.
pub const REGISTER_TAG: u16 = 0x4000;
/// The bit of an operand that makes it mean memory.
pub const MEMORY_TAG: u16 = 0x8000;
/// The tags leave 14 bits, so a constant or an address in an operand is below this.
pub const OPERAND_LIMIT: u16 = 0x4000;

registers! {
    Aaa "aaa" 0,
    Bbb "bbb" 1,
    Ccc "ccc" 2,
    Ddd "ddd" 3,
    Eee "eee" 4,
    Fff "fff" 5,
    Ggg "ggg" 6,
    Esp "esp" 7,
    Epb "epb" 8,
    Rip "rip" 9,
    Acc "acc" 10,
}

const DATA: Field = Field::Tagged(Role::Data);
const PLACE: Field = Field::Tagged(Role::Destination);
const TARGET: Field = Field::Tagged(Role::Target);

opcodes! {
    Nop  "nop"  0x0000 []             "do nothing",
    Ret  "ret"  0x0001 []             "pop the return address and go there",
    Call "call" 0x0002 []             "pop an address, push the return address and go to the first",
    Halt "halt" 0x0003 []             "stop",
    Jmp  "jmp"  0x4000 [TARGET]       "go to {a}",
    Psh  "psh"  0x4001 [DATA]         "push {a}",
    Pop  "pop"  0x4002 [PLACE]        "pop a word into {a}",
    Jeq  "jeq"  0x4003 [TARGET]       "go to {a} if the comparison was equal",
    Jne  "jne"  0x4004 [TARGET]       "go to {a} unless the comparison was equal",
    Jle  "jle"  0x4005 [TARGET]       "go to {a} if the comparison was less",
    Jme  "jme"  0x4006 [TARGET]       "go to {a} if the comparison was more",
    Ptc  "ptc"  0x4007 [DATA]         "write {a} as a byte of output",
    Tst  "tst"  0x8000 [DATA, DATA]   "compare {a} with {b}, unsigned",
    Mov  "mov"  0x8001 [PLACE, DATA]  "copy {b} to {a}",
    Add  "add"  0x8002 [DATA, DATA]   "set acc to {a} plus {b}",
    Sub  "sub"  0x8003 [DATA, DATA]   "set acc to {a} minus {b}",
    Mul  "mul"  0x8004 [DATA, DATA]   "set acc to {a} times {b}",
    Divn "divn" 0x8005 [DATA, DATA]   "set acc to {a} divided by {b}, unsigned",
    Rem  "rem"  0x8006 [DATA, DATA]   "set acc to the remainder of {a} divided by {b}, unsigned",
    Flc  "flc"  0x8007 [DATA, DATA]   "set float aaa to the integer whose words are {a} and {b}",
    Clf  "clf"  0x8008 [PLACE, PLACE] "put float aaa, as an integer, in {a} and {b}",
    Stf  "stf"  0x8009 [PLACE, PLACE] "put the bits of float aaa in {a} and {b}",
    Ldf  "ldf"  0x800A [DATA, DATA]   "set the bits of float aaa to {a} and {b}",
    Mvf  "mvf"  0x800B [DATA, DATA]   "copy float register {b} to float register {a}",
    Fad  "fad"  0x800C [DATA, DATA]   "set float acc to float register {a} plus {b}",
    Fsb  "fsb"  0x800D [DATA, DATA]   "set float acc to float register {a} minus {b}",
    Fmu  "fmu"  0x800E [DATA, DATA]   "set float acc to float register {a} times {b}",
    Fdv  "fdv"  0x800F [DATA, DATA]   "set float acc to float register {a} divided by {b}",
}
