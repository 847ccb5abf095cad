//! The commands that look at the machine: its memory, its instructions and its registers.

use super::format::{self, Format, Modifiers};
use super::state::{Answer, Debugger};
use super::value::{Place, Value};
use crate::compiler::sema::types::{Float, Integer, Kind};
use crate::emulator::is_program_counter;
use crate::isa::Architecture;
use crate::isa::r16::memory_map::INSTRUCTION_WORDS;

const WORDS_IN_ROW: u16 = 8;
/// How many are shown where there is no function to go by.
const FEW_INSTRUCTIONS: u16 = 10;
const MOST_INSTRUCTIONS: usize = 400;

impl Debugger<'_> {
    pub(super) fn instruction_text(&self, address: u16) -> String {
        match self.history.machine.instruction_at(address) {
            Ok((instruction, _)) => instruction.to_string(),
            Err(fault) => format!("({fault})"),
        }
    }

    pub(super) fn instruction(&self, address: u16) -> String {
        let arrow = if address == self.history.machine.pc() {
            "=>"
        } else {
            "  "
        };
        let (place, text) = (
            self.viewer().address(address),
            self.instruction_text(address),
        );
        format!("{arrow} {place}: {text}\n")
    }

    /// Where the instruction after this one starts.
    pub(super) fn address_after(&self, address: u16) -> u16 {
        let machine = &self.history.machine;
        address.wrapping_add(match machine.instruction_at(address) {
            Ok((_, length)) => length,
            Err(_) if machine.architecture() == Architecture::R16 => INSTRUCTION_WORDS,
            Err(_) => 1,
        })
    }

    /// With no address it goes on from the last time, and in the same way.
    pub(super) fn examine(&mut self, argument: &str) -> Answer {
        let (mut modifiers, text) = format::split(argument)?;
        let mut address = match self.console.next_to_examine {
            Some((address, last)) if text.is_empty() => {
                if argument.is_empty() {
                    modifiers = last;
                }
                address
            }
            _ => self.address_of(text)?,
        };
        let count = modifiers.count.unwrap_or(1);
        let text = match modifiers.format {
            Format::Instruction => self.instructions(&mut address, count),
            Format::String => self.strings(&mut address, count),
            _ => self.numbers(&mut address, count, modifiers),
        };
        self.console.next_to_examine = Some((address, modifiers));
        Ok(text)
    }

    /// Like the two below, this leaves `address` just after what it shows.
    fn instructions(&self, address: &mut u16, count: u16) -> String {
        let mut text = String::new();
        for _ in 0..count {
            text += &self.instruction(*address);
            *address = self.address_after(*address);
        }
        text
    }

    /// It stops at the end of memory.
    fn strings(&self, address: &mut u16, count: u16) -> String {
        let step = self.history.machine.span(1);
        let mut text = String::new();
        for _ in 0..count {
            text += &format!("{address}: {}\n", self.viewer().string(*address));
            let mut words = (*address..=u16::MAX - step).step_by(step.into());
            match words.find(|&end| self.history.machine.word(end) == 0) {
                Some(end) => *address = end + step,
                None => break,
            }
        }
        text
    }

    fn numbers(&self, address: &mut u16, count: u16, modifiers: Modifiers) -> String {
        let (viewer, format) = (self.viewer(), modifiers.format);
        let unit = match (format, modifiers.words) {
            (Format::Float, Some(4)) => Kind::Float(Float::Double),
            (Format::Float, _) => Kind::Float(Float::Single),
            (_, Some(4)) => Kind::Integer(Integer::LongLong),
            _ => Kind::Integer(Integer::Int),
        };
        let mut text = String::new();
        for index in 0..count {
            let value = Value::new(unit.clone(), Place::Memory(*address));
            let bits = 16 * usize::from(value.length());
            let shown = match format {
                Format::Hexadecimal => viewer.show(&value, Format::PaddedHexadecimal),
                Format::Binary => format!("{:0>bits$}", viewer.show(&value, format)),
                Format::Character => {
                    format!("'{}'", format::escaped(viewer.machine.word(*address)))
                }
                _ => viewer.show(&value, format),
            };
            let in_row = WORDS_IN_ROW / value.length();
            if index % in_row == 0 {
                text += &format!("{address}:");
            }
            text += &format!(" {shown:>6}");
            if (index + 1) % in_row == 0 || index + 1 == count {
                text.push('\n');
            }
            *address = viewer.after(*address, value.length());
        }
        text
    }

    pub(super) fn disassemble(&mut self, argument: &str) -> Answer {
        let address = if argument.is_empty() {
            self.frame().address
        } else {
            self.address_of(argument)?
        };
        let symbol = self.info.symbol_at(address);
        let own: Vec<u16> = self
            .info
            .code
            .iter()
            .map(|code| code.address)
            .filter(|&other| symbol.is_some() && self.info.symbol_at(other) == symbol)
            .collect();
        if own.is_empty() {
            return Ok(self.instructions(&mut { address }, FEW_INSTRUCTIONS));
        }
        let first = own
            .partition_point(|&other| other < address)
            .saturating_sub(MOST_INSTRUCTIONS / 2);
        let shown = own.into_iter().skip(first).take(MOST_INSTRUCTIONS);
        Ok(shown.map(|address| self.instruction(address)).collect())
    }

    /// The name of each register, with its value. The program counter is among them.
    pub(super) fn registers(&self) -> Vec<(&'static str, Value)> {
        let architecture = self.image.architecture();
        let mut registers = Vec::new();
        for register in architecture.registers() {
            registers.push((
                register.name(),
                Value::new(Integer::UInt, Place::Register(register)),
            ));
        }
        if !architecture.registers().any(is_program_counter) {
            registers.push(("pc", Value::new(Integer::UInt, Place::ProgramCounter)));
        }
        registers
    }

    pub(super) fn list_registers(&self, names: &str) -> Answer {
        let mut rows: Vec<(String, String)> = Vec::new();
        for (name, value) in self.registers() {
            let hexadecimal = self.viewer().show(&value, Format::PaddedHexadecimal);
            rows.push((name.into(), format!("{hexadecimal}  {}", self.show(&value))));
        }
        rows.extend(self.history.machine.other_state());
        if !names.is_empty() {
            let row_of = |name: &str| {
                let row = rows
                    .iter()
                    .find(|it| it.0.eq_ignore_ascii_case(name.trim_start_matches('$')));
                row.cloned().ok_or(format!("there is no register `{name}`"))
            };
            rows = names
                .split_whitespace()
                .map(row_of)
                .collect::<Result<_, _>>()?;
        }
        let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        let line = |(name, value): &(String, String)| format!("{name:<width$}  {value}\n");
        Ok(rows.iter().map(line).collect())
    }
}
