//! Puts a mistake into words.

use super::mistake::{Access, Decision, Mistake};
use super::objects::{Kind, Life};
use super::state::Run;
use super::word::{ObjectId, Word};
use crate::isa::shadow::{Arithmetic, DeclarationKind, Sign, Site};

#[derive(Clone, Default)]
pub struct Finding {
    pub headline: String,
    /// Where it happened, and then each caller.
    pub calls: Vec<Site>,
    pub notes: Vec<String>,
    pub remarks: Vec<Remark>,
}

/// Something that happened to the object.
#[derive(Clone)]
pub struct Remark {
    /// It completes "... here".
    pub event: &'static str,
    pub sites: Vec<Site>,
    /// The sites are a line and some of its callers.
    pub is_in_call: bool,
}

impl Remark {
    fn at(event: &'static str, site: Site) -> Self {
        Self {
            event,
            sites: vec![site],
            is_in_call: false,
        }
    }

    pub(super) fn in_call(event: &'static str, trail: &[Site]) -> Self {
        Self {
            event,
            sites: trail.into(),
            is_in_call: true,
        }
    }
}

pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn verb(access: Access) -> &'static str {
    match access {
        Access::Read => "read",
        Access::Write => "write",
    }
}

fn integer_name(bits: u32, sign: Sign) -> String {
    let name = match bits {
        16 => "int",
        32 => "long",
        64 => "long long",
        _ if sign == Sign::Signed => return format!("int{bits}_t"),
        _ => return format!("uint{bits}_t"),
    };
    match sign {
        Sign::Signed => name.into(),
        Sign::Unsigned => format!("unsigned {name}"),
    }
}

fn arithmetic_headline(operation: Arithmetic, left: i128, right: i128, bits: u32) -> String {
    let ty = integer_name(bits, Sign::Signed);
    let operator = match operation {
        Arithmetic::ShiftCount(_) => {
            let most = bits - 1;
            return format!("bad shift: the count is {right}, and must be from 0 to {most}");
        }
        Arithmetic::ShiftLeft if left < 0 => {
            return format!("bad shift: {left} << {right} has a negative number on its left");
        }
        Arithmetic::ShiftLeft => {
            return format!("signed overflow in a shift: {left} << {right} does not fit in `{ty}`");
        }
        Arithmetic::Add => '+',
        Arithmetic::Subtract => '-',
        Arithmetic::Multiply => '*',
        Arithmetic::Divide => '/',
        Arithmetic::Remainder => '%',
    };
    format!("signed overflow: {left} {operator} {right} does not fit in `{ty}`")
}

impl Run<'_> {
    pub fn describe(&self, mistake: &Mistake) -> Finding {
        let frames = self.state.frames.iter().rev();
        let mut finding = Finding {
            headline: self.headline(mistake),
            calls: frames.map(|frame| self.site_of(frame)).collect(),
            ..Finding::default()
        };
        let object = match *mistake {
            Mistake::Unset(_, word) => {
                finding.notes.extend(self.source_of_unset(word));
                word.object
            }
            Mistake::OutOfBounds(_, pointer) => {
                finding.notes.push(self.position_of(pointer));
                finding.notes.extend(self.own_bounds(pointer));
                pointer.object
            }
            Mistake::Ended(_, pointer) | Mistake::ReadOnly(pointer) => {
                finding.notes.push(self.position_of(pointer));
                pointer.object
            }
            Mistake::InvalidFree(pointer) | Mistake::FarIndex(pointer, _) => {
                let object = pointer.target().unwrap_or(ObjectId::NONE);
                finding
                    .notes
                    .extend(object.exists().then(|| self.position_of(pointer)));
                object
            }
            Mistake::DoubleFree(block) => {
                finding
                    .notes
                    .push(format!("it is {}", self.name_with_size(block)));
                block
            }
            Mistake::WildJump(Some(target)) => target,
            _ => ObjectId::NONE,
        };
        if object.exists() {
            finding.remarks = self.history(object, mistake);
        }
        finding
    }

    fn headline(&self, mistake: &Mistake) -> String {
        match *mistake {
            Mistake::Unset(decision, _) => {
                let subject = match decision {
                    Decision::Branch => "a branch",
                    Decision::Address => "an address",
                    Decision::Divisor => "a divisor",
                    Decision::Size => "a size",
                    Decision::Output => "output",
                    Decision::ExitStatus => "the exit status",
                };
                format!("{subject} depends on an uninitialised value")
            }
            Mistake::Null(access, 0) => format!("{} through a null pointer", verb(access)),
            Mistake::Null(access, offset) => {
                let (verb, offset) = (verb(access), offset as i16);
                format!("{verb} through a null pointer, at offset {offset}")
            }
            Mistake::OutOfBounds(access, _) => format!("{} out of bounds", verb(access)),
            Mistake::FarIndex(_, words) => {
                format!("index out of bounds: it moves a pointer by {words} words")
            }
            Mistake::Ended(access, pointer) => {
                let what = match self.state.objects[pointer.object].life {
                    Life::Freed(_) => "freed memory (use after free)",
                    Life::Returned(_) => "a local whose function has returned",
                    Life::OutOfScope | Life::Live => "a local whose block has ended (out of scope)",
                };
                format!("{} of {what}", verb(access))
            }
            Mistake::ReadOnly(_) => "write to a read-only object".into(),
            Mistake::DoubleFree(_) => "double free: the block has been freed already".into(),
            Mistake::InvalidFree(pointer) => {
                format!(
                    "invalid free: `malloc` did not give the address {}",
                    pointer.value
                )
            }
            Mistake::NullCall => "call through a null pointer".into(),
            Mistake::WildCall(address) => {
                format!("call of address {address}, which is no function")
            }
            Mistake::WildJump(None) => "`longjmp` with a buffer that `setjmp` did not fill".into(),
            Mistake::WildJump(Some(_)) => "`longjmp` into a function that has returned".into(),
            Mistake::DivisionByZero => "division by zero".into(),
            Mistake::Arithmetic {
                operation,
                left,
                right,
                bits,
            } => arithmetic_headline(operation, left, right, bits),
            Mistake::Conversion { value, bits, sign } => {
                let ty = integer_name(bits.into(), sign);
                format!("overflow in a conversion: the float {value:?} does not fit in `{ty}`")
            }
        }
    }

    fn declared_kind(&self, id: ObjectId) -> Option<&DeclarationKind> {
        match self.state.objects[id].kind {
            Kind::Declared(it) => Some(&self.program.declarations[it.index()].kind),
            _ => None,
        }
    }

    fn name_with_size(&self, id: ObjectId) -> String {
        let object = &self.state.objects[id];
        let name = match (self.declared_kind(id), &object.kind) {
            (Some(DeclarationKind::Variable(name)), _) => &format!("`{name}`"),
            (Some(DeclarationKind::StringLiteral), _) => "a string literal",
            (Some(DeclarationKind::Arguments), _) => "the call's variable arguments",
            (_, Kind::Heap(_)) => "a block on the heap",
            (_, Kind::Alloca(_)) => "a block from `alloca`",
            _ => "an unnamed object",
        };
        format!("{name}, of {}", count(object.words.into(), "word"))
    }

    /// An address wraps round, so its offset is taken to be the one that is nearer to the object.
    fn offset_of(&self, id: ObjectId, address: u16) -> i32 {
        let object = &self.state.objects[id];
        let middle = object.words / 2;
        let from_middle = address.wrapping_sub(object.address).wrapping_sub(middle);
        i32::from(from_middle as i16) + i32::from(middle)
    }

    fn position_of(&self, pointer: Word) -> String {
        let offset = self.offset_of(pointer.object, pointer.value);
        let object = self.name_with_size(pointer.object);
        format!("the pointer is at offset {offset} of {object}")
    }

    /// For a pointer that is inside its object, but outside its own part of it.
    fn own_bounds(&self, pointer: Word) -> Option<String> {
        let extent = self.state.objects[pointer.object].extent();
        if !extent.contains(&pointer.value.into()) {
            return None;
        }
        if pointer.start >= pointer.end {
            return Some("it points into a row that is outside its array".into());
        }
        let [first, last] =
            [pointer.start, pointer.end - 1].map(|it| self.offset_of(pointer.object, it));
        Some(format!(
            "but it belongs to the row or member from offset {first} to {last}"
        ))
    }

    fn source_of_unset(&self, word: Word) -> Option<String> {
        if let Some(DeclarationKind::MissingResult(function)) = self.declared_kind(word.object) {
            return Some(format!(
                "the value is the result of `{function}`, which gave none"
            ));
        }
        word.object.exists().then(|| {
            let (offset, object) = (word.start, self.name_with_size(word.object));
            format!("the value comes from offset {offset} of {object}")
        })
    }

    /// Where the object was made, and where it ended if that is what is wrong.
    fn history(&self, id: ObjectId, mistake: &Mistake) -> Vec<Remark> {
        let object = &self.state.objects[id];
        let mut remarks = Vec::new();
        match &object.kind {
            Kind::Declared(it) => {
                let declaration = &self.program.declarations[it.index()];
                let event = match declaration.kind {
                    DeclarationKind::Variable(_) => "declared",
                    DeclarationKind::MissingResult(_) => "it ends",
                    _ => "made",
                };
                remarks.push(Remark::at(event, declaration.site));
            }
            Kind::Heap(trail) | Kind::Alloca(trail) => {
                remarks.push(Remark::in_call("allocated", trail))
            }
            Kind::JumpTarget { .. } => {}
        }
        match &object.life {
            _ if matches!(mistake, Mistake::Unset(..)) => {}
            Life::Freed(trail) => remarks.push(Remark::in_call("freed", trail)),
            &Life::Returned(site) => remarks.push(Remark::at("its function returned", site)),
            Life::Live | Life::OutOfScope => {}
        }
        remarks
    }
}
