//! Where optimised variables are, as ranges of instructions.

use super::code::is_code;
use super::collector::Collector;
use crate::compiler::asm::During;
use crate::compiler::backend::data::ARGUMENTS_LABEL;
use crate::compiler::backend::mir::Location;
use crate::compiler::backend::whereabouts::{self, Whereabout};
use crate::compiler::ir::{Operand, SymbolId, views};
use crate::compiler::sanitise::operator;
use crate::compiler::source::Displacement;
use crate::isa::debug_info::{self, Holder, Part, Residence, Term};

impl Collector<'_> {
    pub fn residences(&mut self) {
        let mut all: Vec<Residence> = Vec::new();
        // The indices of those that held at the last instruction.
        let mut open: Vec<usize> = Vec::new();
        for (statement, address) in self.statements().filter(|(it, _)| is_code(it)) {
            if statement.origin.displacement == Displacement::OutOfLine {
                self.info.details.displaced.push(address);
            }
            let before = std::mem::take(&mut open);
            for new in statement
                .during
                .map_or(Vec::new(), |it| self.residences_at(it, address))
            {
                let goes_on = |&index: &usize| {
                    let old = &all[index];
                    (old.variable, old.inlining, old.part) == (new.variable, new.inlining, new.part)
                        && (old.is_lost_in_call, &old.formula)
                            == (new.is_lost_in_call, &new.formula)
                };
                let index = before.iter().copied().find(goes_on).unwrap_or(all.len());
                match all.get_mut(index) {
                    Some(old) => old.last = address,
                    None => all.push(new),
                }
                open.push(index);
            }
        }
        all.sort_by_key(|residence| residence.variable);
        self.info.details.residences = all;
    }

    fn residences_at(&self, during: During, address: u16) -> Vec<Residence> {
        let moment = &self.code.generated.moments[during.moment];
        let residence = |known: &Whereabout| {
            let terms = known
                .formula
                .iter()
                .map(|&term| self.term(term, moment.function));
            Some(Residence {
                variable: *self.locals.get(&known.variable)?,
                inlining: known.inlining.into(),
                part: match known.part {
                    views::Part::Address { .. } => Part::Address,
                    views::Part::Word(index) => Part::Word(index),
                },
                first: address,
                last: address,
                is_lost_in_call: !known.lasts,
                formula: terms.collect::<Option<_>>()?,
            })
        };
        let known = moment
            .whereabouts
            .iter()
            .filter(|it| it.lasts || during.is_first);
        known.filter_map(residence).collect()
    }

    fn term(&self, term: whereabouts::Term, function: SymbolId) -> Option<Term> {
        Some(match term {
            whereabouts::Term::Constant(constant) => self.constant(constant, function)?,
            whereabouts::Term::In(location) => Term::In(self.location(location, function)?),
            whereabouts::Term::Pushed(words) => Term::OnStack(words as u16),
            whereabouts::Term::Apply(op) => Term::Apply(operator(op)),
        })
    }

    fn constant(&self, constant: Operand, function: SymbolId) -> Option<Term> {
        let addresses_per_word = self.linked.image.architecture().addresses_per_word();
        match constant {
            Operand::Value(_) => None,
            Operand::Const(number) => Some(Term::Number(number)),
            Operand::Symbol(symbol, offset) => {
                Some(Term::Number(self.pointer_to(symbol)?.wrapping_add(offset)))
            }
            Operand::Slot(slot, offset) => match self.slot_location(function, slot, offset) {
                debug_info::Location::Address(it) => Some(Term::Number(it / addresses_per_word)),
                debug_info::Location::Stack(words) => Some(Term::StackAddress(words)),
                debug_info::Location::OptimisedOut => None,
            },
        }
    }

    fn location(&self, location: Location, function: SymbolId) -> Option<Holder> {
        let registers = &self.code.generated.passing[&function].registers;
        let (start, words) = match location {
            Location::Register(register) => {
                return self.holder(&registers[usize::from(register.0)]);
            }
            Location::Scratch => return self.holder(registers.last()?),
            Location::Cell(cell) => (self.frames_address(), cell),
            Location::Argument(index) => (*self.linked.symbols.get(ARGUMENTS_LABEL)?, index),
            Location::Swap => return None,
        };
        let addresses_per_word = self.linked.image.architecture().addresses_per_word();
        Some(Holder::Memory(start.wrapping_add(
            (words as u16).wrapping_mul(addresses_per_word),
        )))
    }
}
