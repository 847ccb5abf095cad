//! Turns statements into an image in two passes: one gives every label its address, the other
//! encodes.

use super::size::{self, MOST_ZERO_WORDS};
use super::symbols::Symbols;
use super::{Expr, Item, START_LABEL, Statement, defines, forms};
use crate::compiler::source::{Diagnostic, Name, Reporter, Span};
use crate::isa::image::{Watched, words_from_bytes};
use crate::isa::r16::memory_map::StackGuard;
use crate::isa::{Architecture, Image, Instruction, Opcode, Operand};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub struct Linked {
    pub image: Image,
    /// The address of each statement, and then the first free address. The very end of memory
    /// wraps round to 0.
    pub addresses: Vec<u16>,
    /// How many addresses each statement takes.
    pub lengths: Vec<usize>,
    /// The value of each label and constant.
    pub symbols: FxHashMap<Name, u16>,
}

/// `parts` are pieces of labelled areas, with their sizes in words, to name as well if the program
/// is too big.
pub fn link(
    statements: &[Statement],
    parts: &[(usize, String)],
    architecture: Architecture,
    reporter: &mut Reporter,
) -> Option<Linked> {
    let mut linker = Linker {
        architecture,
        symbols: Symbols::declare(statements, reporter),
        guard: StackGuard::RESERVED,
        watched: [0; 4],
    };
    reporter.checkpoint()?;
    let addresses = linker.place(statements, reporter)?;
    if addresses[statements.len()] > size::room(architecture).end {
        reporter.report(size::too_big(statements, &addresses, parts, architecture));
        return None;
    }
    let body = linker.encode_all(statements, &addresses, reporter)?;
    let image = match architecture {
        Architecture::R16 => Image::new(&words_from_bytes(&body).collect::<Vec<_>>(), linker.guard),
        _ => Image::of_other(architecture, &body, Watched::from_addresses(linker.watched)),
    };
    Some(Linked {
        image,
        addresses: addresses.iter().map(|&address| address as u16).collect(),
        lengths: addresses.windows(2).map(|pair| pair[1] - pair[0]).collect(),
        symbols: linker.symbols.into_values(),
    })
}

struct Linker<'a> {
    architecture: Architecture,
    symbols: Symbols<'a>,
    /// For r16's header.
    guard: StackGuard,
    /// For the other machines' header.
    watched: [u16; 4],
}

impl Linker<'_> {
    /// The address of each statement, and then the first free address.
    fn place(&mut self, statements: &[Statement], reporter: &mut Reporter) -> Option<Vec<usize>> {
        let mut address = size::room(self.architecture).start;
        let mut addresses = vec![address];
        for statement in statements {
            if let Item::Label(name) = &statement.item {
                self.symbols.place_label(name, address);
            }
            address += reporter
                .accept(self.length(statement, address))
                .unwrap_or(0);
            addresses.push(address);
        }
        reporter.checkpoint()?;
        Some(addresses)
    }

    fn length(&mut self, statement: &Statement, address: usize) -> Result<usize, Diagnostic> {
        let span = statement.origin.span;
        let word = usize::from(self.architecture.addresses_per_word());
        match &statement.item {
            Item::Align => Ok(address % word),
            Item::Zero(length) => match self.symbols.value(length, span)?.number {
                words @ 0..=MOST_ZERO_WORDS => Ok(words as usize * word),
                words => Err(Diagnostic::error(
                    span,
                    format!("`.zero` cannot reserve {words} words"),
                )),
            },
            // An instruction with no form takes no room, and the second pass reports it.
            item => Ok(size::length(item, self.architecture).unwrap_or(0)),
        }
    }

    /// The bytes to store, from the first statement on.
    fn encode_all(
        &mut self,
        statements: &[Statement],
        addresses: &[usize],
        reporter: &mut Reporter,
    ) -> Option<Vec<u8>> {
        let width = self.architecture.bytes_per_address();
        let offset = |address: usize| (address - addresses[0]) * width;
        let mut body = Vec::new();
        for (statement, &address) in statements.iter().zip(addresses) {
            let bytes = reporter.accept(self.encode(statement)).unwrap_or_default();
            if !bytes.is_empty() {
                body.resize(offset(address), 0);
                body.extend(bytes);
            }
            if reporter.is_full() {
                break;
            }
        }
        reporter.checkpoint()?;
        // Memory starts as zeros, so space at the end need not be stored. But a bare program may
        // depend on its raw image's length, as ciph's stack does.
        let has_start_code = defines(statements, START_LABEL) && defines(statements, "main");
        if self.architecture != Architecture::R16 && !has_start_code {
            body.resize(offset(addresses[statements.len()]), 0);
        }
        Some(body)
    }

    /// Gives nothing for space that is only zeros.
    fn encode(&mut self, statement: &Statement) -> Result<Vec<u8>, Diagnostic> {
        let (span, architecture) = (statement.origin.span, self.architecture);
        let mut bytes = Vec::new();
        match &statement.item {
            Item::Zero(_) | Item::Align => {}
            Item::Label(name) | Item::Equ(name, _) => {
                self.symbols.lookup(name, span)?;
                self.note_if_watched(statement)?;
            }
            Item::Bytes(exprs) => {
                for expr in exprs {
                    bytes.push(self.symbols.byte(expr, span)?);
                }
            }
            Item::Words(exprs) => {
                for expr in exprs {
                    bytes.extend(architecture.word_to_bytes(self.symbols.word(expr, span)?));
                }
            }
            Item::Text(words) => {
                for &word in words.iter().chain(&[0]) {
                    bytes.extend(architecture.word_to_bytes(word));
                }
            }
            Item::Stack(low, high) => {
                self.guard = StackGuard {
                    low: self.symbols.word(low, span)?,
                    high: self.symbols.word(high, span)?,
                };
            }
            Item::Instruction(opcode, written) => {
                let instruction = self.instruction(*opcode, written, span)?;
                let encoded = instruction.encode();
                bytes.extend(encoded.map_err(|error| forms::refusal(*opcode, error, span))?);
            }
        }
        Ok(bytes)
    }

    fn instruction(
        &mut self,
        opcode: Opcode,
        written: &[Operand<Expr>],
        span: Span,
    ) -> Result<Instruction, Diagnostic> {
        let mut operands = SmallVec::new();
        for operand in written {
            operands.push(match operand {
                Operand::Constant(expr) => Operand::Constant(self.symbols.word(expr, span)?),
                Operand::Memory(expr) => Operand::Memory(self.symbols.word(expr, span)?),
                Operand::Register(register) => Operand::Register(*register),
                Operand::Indirect(register) => Operand::Indirect(*register),
            });
        }
        Ok(Instruction { opcode, operands })
    }

    fn note_if_watched(&mut self, statement: &Statement) -> Result<(), Diagnostic> {
        let span = statement.origin.span;
        if self.architecture != Architecture::R16
            && let Some(name) = statement.item.defines()
            && let Some(index) = Watched::LABELS.iter().position(|label| **label == **name)
        {
            self.watched[index] = self.symbols.word(&Expr::Symbol(name.clone()), span)?;
            if self.watched[index] == 0 && matches!(statement.item, Item::Label(_)) {
                let message =
                    format!("`{name}` cannot be watched at the very start or end of memory");
                return Err(Diagnostic::error(span, message)
                    .note("in the image's header, address 0 means that a word is not watched"));
            }
        }
        Ok(())
    }
}
