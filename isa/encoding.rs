//! Encodes and decodes the instructions of any machine.
//!
//! r16 has code of its own for that. For the others, the operands choose one of the mnemonic's
//! forms, and its fields are packed one after another. Decoding tries each form in turn.

use super::architecture::{ADDRESSES, Architecture};
use super::form::{Field, Form, Role};
use super::instruction::{Instruction, Opcode, Operand, Register};
use super::meme::{MEMORY_TAG, OPERAND_LIMIT, REGISTER_TAG};
use super::r16::{self, memory_map::INSTRUCTION_WORDS};
use smallvec::SmallVec;

/// Why there is no instruction at an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    Opcode(u16),
    Register(u16),
    /// The instruction would run past the end of memory.
    PastEnd,
}

/// Why an instruction has no encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EncodeError {
    /// The mnemonic has no form with operands of these kinds.
    NoForm,
    /// The field holds only numbers below `limit`.
    TooBig { number: u16, limit: u16 },
}

/// No instruction is longer than six bytes.
pub type Bytes = SmallVec<[u8; 6]>;

impl Opcode {
    /// The form that takes operands of these kinds, whatever their numbers are.
    pub fn form<Word>(self, operands: &[Operand<Word>]) -> Option<&'static Form> {
        self.forms().iter().find(|form| {
            let mut pairs = form.operand_fields().zip(operands);
            form.operand_fields().count() == operands.len()
                && pairs.all(|(field, operand)| accepts(field, operand))
        })
    }

    /// How many addresses the instruction takes, if it has a form for these operands.
    pub fn length<Word>(self, operands: &[Operand<Word>]) -> Option<u16> {
        match self {
            Self::R16(_) => Some(INSTRUCTION_WORDS),
            _ => Some(form_length(self.form(operands)?, self.architecture())),
        }
    }
}

fn accepts<Word>(field: Field, operand: &Operand<Word>) -> bool {
    match (field, operand) {
        (Field::Register { allows, .. }, Operand::Register(register)) => allows(register.number()),
        (Field::Byte | Field::Word | Field::Target, Operand::Constant(_))
        | (Field::Address, Operand::Memory(_))
        | (Field::Tagged(_), _) => true,
        _ => false,
    }
}

fn form_length(form: &Form, architecture: Architecture) -> u16 {
    let bits: u32 = form.fields.iter().map(|field| field.bits()).sum();
    1 + (bits / architecture.bits_per_address()) as u16
}

/// Fields are packed from the highest bit down, but govm has a word's low byte first.
fn in_stored_order(bits: u16, field: Field, architecture: Architecture) -> u16 {
    match architecture == Architecture::Govm && field.bits() == 16 {
        true => bits.swap_bytes(),
        false => bits,
    }
}

impl Instruction {
    /// The instruction's bytes, as an image has them.
    pub fn encode(&self) -> Result<Bytes, EncodeError> {
        if let Some(own) = self.to_r16() {
            let words = own.encode().into_iter();
            return Ok(words.flat_map(u16::to_le_bytes).collect());
        }
        let architecture = self.opcode.architecture();
        let form = self.opcode.form(&self.operands);
        let form = form.ok_or(EncodeError::NoForm)?;
        let (mut packed, mut width) = (u64::from(form.code), architecture.bits_per_address());
        let mut operands = self.operands.iter();
        for &field in form.fields {
            let bits = match field {
                Field::Mode(mode) => mode,
                Field::Unused => 0,
                _ => encode_operand(field, *operands.next().ok_or(EncodeError::NoForm)?)?,
            };
            packed = packed << field.bits() | u64::from(in_stored_order(bits, field, architecture));
            width += field.bits();
        }
        let unused_bytes = (u64::BITS - width) as usize / 8;
        Ok(packed.to_be_bytes()[unused_bytes..].into())
    }

    /// If the instruction jumps to a constant address, which operand that is, and the address.
    pub fn jump_target(&self) -> Option<(usize, u16)> {
        let is_target = |field| matches!(field, Field::Target | Field::Tagged(Role::Target));
        let index = match self.opcode {
            Opcode::R16(own) => own.is_jump().then_some(0)?,
            other => other
                .form(&self.operands)?
                .operand_fields()
                .position(is_target)?,
        };
        match *self.operands.get(index)? {
            Operand::Constant(address) => Some((index, address)),
            _ => None,
        }
    }

    /// The same instruction in r16's own types, if it is one of r16's.
    pub fn to_r16(&self) -> Option<r16::Instruction> {
        let Opcode::R16(opcode) = self.opcode else {
            return None;
        };
        let mut operands = [r16::Operand::UNUSED; 2];
        for (own, operand) in operands.iter_mut().zip(&self.operands) {
            *own = match *operand {
                Operand::Constant(word) => r16::Operand::Constant(word),
                Operand::Memory(word) => r16::Operand::Memory(word),
                Operand::Register(Register::R16(register)) => r16::Operand::Register(register),
                Operand::Indirect(Register::R16(register)) => r16::Operand::Indirect(register),
                Operand::Register(_) | Operand::Indirect(_) => return None,
            };
        }
        Some(r16::Instruction { opcode, operands })
    }
}

/// The bits of a field that accepts `operand`.
pub fn encode_operand(field: Field, operand: Operand) -> Result<u16, EncodeError> {
    let (number, tags) = match operand {
        Operand::Constant(number) => (number, 0),
        Operand::Register(register) => (register.number(), REGISTER_TAG),
        Operand::Memory(address) => (address, MEMORY_TAG),
        Operand::Indirect(register) => (register.number(), MEMORY_TAG | REGISTER_TAG),
    };
    let below = |limit| match number < limit {
        true => Ok(number),
        false => Err(EncodeError::TooBig { number, limit }),
    };
    match field {
        Field::Tagged(_) => Ok(tags | below(OPERAND_LIMIT)?),
        Field::Byte => below(1 << 8),
        _ => Ok(number),
    }
}

impl Architecture {
    /// The instruction at `address`, and how many addresses it takes. `read` gives the byte or the
    /// word that an address holds.
    pub(crate) fn decode(
        self,
        read: impl Fn(u16) -> u16,
        address: u16,
    ) -> Result<(Instruction, u16), DecodeError> {
        let fetch = |offset: u16| match usize::from(address) + usize::from(offset) < ADDRESSES {
            true => Ok(read(address + offset)),
            false => Err(DecodeError::PastEnd),
        };
        if self == Self::R16 {
            return decode_r16([fetch(0)?, fetch(1)?, fetch(2)?]);
        }
        let code = read(address);
        let mut error = DecodeError::Opcode(code);
        for opcode in self.opcodes() {
            for form in opcode.forms().iter().filter(|form| form.code == code) {
                match self.unpack(form, fetch) {
                    Ok(Some(operands)) => {
                        return Ok((Instruction { opcode, operands }, form_length(form, self)));
                    }
                    Ok(None) => {}
                    // A later form may allow the register.
                    Err(found) => error = found,
                }
            }
        }
        Err(error)
    }

    /// The operands in the fields of `form`, or `None` if the mode is another form's.
    fn unpack(
        self,
        form: &Form,
        fetch: impl Fn(u16) -> Result<u16, DecodeError>,
    ) -> Result<Option<SmallVec<[Operand; 2]>>, DecodeError> {
        let mut operands = SmallVec::new();
        // The low `unread` bits of `fetched` belong to the fields that are still to come.
        let (mut fetched, mut unread, mut offset) = (0_u64, 0, 0);
        for &field in form.fields {
            while unread < field.bits() {
                offset += 1;
                fetched = fetched << self.bits_per_address() | u64::from(fetch(offset)?);
                unread += self.bits_per_address();
            }
            unread -= field.bits();
            let bits = (fetched >> unread) % (1 << field.bits());
            let bits = in_stored_order(bits as u16, field, self);
            match field {
                Field::Mode(mode) if mode != bits => return Ok(None),
                Field::Mode(_) | Field::Unused => {}
                _ => operands.push(self.decode_operand(field, bits)?),
            }
        }
        Ok(Some(operands))
    }

    fn decode_operand(self, field: Field, bits: u16) -> Result<Operand, DecodeError> {
        let register = |number| {
            self.register_numbered(number)
                .ok_or(DecodeError::Register(number))
        };
        Ok(match field {
            Field::Register { allows, .. } if allows(bits) => Operand::Register(register(bits)?),
            Field::Register { .. } => return Err(DecodeError::Register(bits)),
            Field::Address => Operand::Memory(bits),
            Field::Tagged(_) => {
                let number = bits % OPERAND_LIMIT;
                match (bits & MEMORY_TAG != 0, bits & REGISTER_TAG != 0) {
                    (false, false) => Operand::Constant(number),
                    (false, true) => Operand::Register(register(number)?),
                    (true, false) => Operand::Memory(number),
                    (true, true) => Operand::Indirect(register(number)?),
                }
            }
            _ => Operand::Constant(bits),
        })
    }
}

fn decode_r16(words: [u16; 3]) -> Result<(Instruction, u16), DecodeError> {
    match r16::Instruction::decode(words) {
        Ok(own) => Ok((own.into(), INSTRUCTION_WORDS)),
        Err(r16::instruction::DecodeError::Opcode(number)) => Err(DecodeError::Opcode(number)),
        Err(r16::instruction::DecodeError::Register(number)) => Err(DecodeError::Register(number)),
    }
}
