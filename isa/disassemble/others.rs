//! Finds the code in an image for govm, banana, meme or ciph.
//!
//! Control flow is followed from address 0. These machines mostly call and return through computed
//! addresses, so that finds only a part. The rest is guessed: code may start after a jump, or at
//! any number that the image holds. A guess stands only if what follows it decodes all the way to a
//! jump, a halt or known code.

use crate::isa::{Image, Instruction, Opcode, Operand, Register, banana, ciph, govm, meme};
use std::collections::{BTreeMap, BTreeSet};

/// The instructions of the image by address, none overlapping another.
pub fn find_code(image: &Image) -> BTreeMap<usize, Instruction> {
    let end = image.raw().len() / image.architecture().bytes_per_address();
    let mut search = Search {
        image,
        code: BTreeMap::new(),
        is_taken: vec![false; end],
        was_tried: vec![false; end],
        reached: vec![0],
        after_jumps: BTreeSet::new(),
        numbers: image.words().iter().map(|&word| word.into()).collect(),
    };
    let known = image.debug_info_or_empty().code.iter();
    search
        .reached
        .extend(known.map(|code| usize::from(code.address)));
    // The surest starting points go first, since what is found stays.
    loop {
        if let Some(address) = search.reached.pop() {
            search.follow(address);
        } else if let Some(address) = search.after_jumps.pop_first() {
            search.guess(address);
        } else if let Some(address) = search.numbers.pop_first() {
            search.guess(address);
        } else {
            return search.code;
        }
    }
}

struct Search<'a> {
    image: &'a Image,
    code: BTreeMap<usize, Instruction>,
    /// For each address, whether it is a part of some instruction in `code`.
    is_taken: Vec<bool>,
    /// For each address, whether a guess has passed through it. A second would end the same way.
    was_tried: Vec<bool>,
    reached: Vec<usize>,
    after_jumps: BTreeSet<usize>,
    numbers: BTreeSet<usize>,
}

struct Found {
    address: usize,
    end: usize,
    instruction: Instruction,
}

impl Search<'_> {
    /// The instruction at `address`, if it encodes back to the same bytes and overlaps no other.
    fn exact_at(&self, address: usize) -> Option<Found> {
        let architecture = self.image.architecture();
        let decoded = architecture.decode(|at| self.image.read(at), address.try_into().ok()?);
        let (instruction, length) = decoded.ok()?;
        let end = address + usize::from(length);
        let is_free = !self.is_taken.get(address..end)?.contains(&true);
        let is_exact = *instruction.encode().ok()? == *self.bytes(address, end);
        (is_free && is_exact).then_some(Found {
            address,
            end,
            instruction,
        })
    }

    fn bytes(&self, address: usize, end: usize) -> &[u8] {
        let width = self.image.architecture().bytes_per_address();
        &self.image.raw()[address * width..end * width]
    }

    /// Takes the instructions that run one after another from `address`.
    fn follow(&mut self, mut address: usize) {
        while let Some(found) = self.exact_at(address) {
            address = found.end;
            if self.accept(found) {
                return;
            }
        }
    }

    /// Follows `start` only if the instructions from there end as code does.
    fn guess(&mut self, start: usize) {
        let mut address = start;
        while let Some(found) = self.exact_at(address) {
            // Zeros are an instruction on every machine, but far more often they are data.
            let is_zeros = self.bytes(address, found.end).iter().all(|&byte| byte == 0);
            if is_zeros || self.was_tried[address] {
                return;
            }
            self.was_tried[address] = true;
            if never_falls_through(&found.instruction) || self.code.contains_key(&found.end) {
                return self.follow(start);
            }
            address = found.end;
        }
    }

    /// Gives whether the run of instructions ends with this one.
    fn accept(&mut self, found: Found) -> bool {
        self.is_taken[found.address..found.end].fill(true);
        if let Some((_, target)) = found.instruction.jump_target() {
            self.reached.push(target.into());
        }
        for operand in &found.instruction.operands {
            if let &Operand::Constant(number) = operand {
                self.numbers.insert(number.into());
            }
        }
        let is_last = never_falls_through(&found.instruction);
        if is_last {
            self.after_jumps.insert(found.end);
        }
        self.code.insert(found.address, found.instruction);
        is_last
    }
}

fn never_falls_through(instruction: &Instruction) -> bool {
    let first = instruction.operands.first();
    let writes = |register: Register| first == Some(&Operand::Register(register));
    match instruction.opcode {
        Opcode::Govm(govm::Opcode::Jmp | govm::Opcode::Jpi | govm::Opcode::Hlt)
        | Opcode::Banana(banana::Opcode::Jump | banana::Opcode::Halt)
        | Opcode::Meme(meme::Opcode::Jmp | meme::Opcode::Ret | meme::Opcode::Halt)
        | Opcode::Ciph(ciph::Opcode::Jmp | ciph::Opcode::Ret) => true,
        Opcode::Meme(meme::Opcode::Mov | meme::Opcode::Pop) => writes(meme::Register::Rip.into()),
        Opcode::Ciph(ciph::Opcode::Put | ciph::Opcode::Pop | ciph::Opcode::Pek) => {
            writes(ciph::Register::Pc.into())
        }
        _ => false,
    }
}
