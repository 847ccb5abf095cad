//! The commands that look at the program, and the one that changes it.

use super::expression::{self, Evaluated, Mode};
use super::format::{self, Format, Modifiers};
use super::integer::IntegerType;
use super::value::{MOST_SCALAR_WORDS, Value, Viewer};
use super::{Answer, Debugger};
use crate::emulator::backtrace::{self, Frame};
use crate::emulator::machine::is_program_counter;
use crate::isa::debug_info::{FileId, Shape};
use crate::isa::r16::memory_map::{CODE, INSTRUCTION_WORDS};
use crate::isa::{ADDRESSES, Architecture};
use crate::printable;

const LINES_LISTED: usize = 10;
const MOST_INSTRUCTIONS: usize = 400;

impl<'a> Debugger<'a> {
    pub(super) fn viewer(&self) -> Viewer<'_> {
        Viewer {
            machine: &self.history.machine,
            info: self.info,
        }
    }

    pub(super) fn frames(&self) -> Vec<Frame<'a>> {
        backtrace::frames(&self.history.activations(), self.info)
    }

    pub(super) fn frame(&self) -> Frame<'a> {
        let frames = self.frames();
        frames[self.selected.min(frames.len() - 1)]
    }

    pub(super) fn evaluate(&self, text: &str) -> Evaluated {
        expression::evaluate(text, &self.viewer(), &self.frame(), Mode::Evaluate)
    }

    pub(super) fn holds(&self, condition: &str) -> Result<bool, String> {
        expression::truth(self.evaluate(condition)?, &self.viewer())?
            .ok_or("it has been optimised out".into())
    }

    /// Finds what would be wrong with a condition on every arrival at `address`.
    pub(super) fn check_condition(&self, condition: &str, address: u16) -> Result<(), String> {
        let frame = Frame {
            address,
            place: self.info.place_at(address),
            base: 0,
            inlining: 0,
            callees: 0,
        };
        let value = expression::evaluate(condition, &self.viewer(), &frame, Mode::Check)?;
        expression::truth(value, &self.viewer()).map(drop)
    }

    pub(super) fn words_of(&self, value: Value) -> Vec<u16> {
        let viewer = self.viewer();
        let (address, words) = viewer.extent(value).unwrap_or_default();
        (0..words)
            .map(|index| viewer.machine.word(viewer.after(address, index)))
            .chain(viewer.register(value))
            .collect()
    }

    fn source_line(&self, file: FileId, line: usize) -> Option<String> {
        self.info
            .line_text(file, line)
            .map(|text| printable::text(&format!("{line:<5}{text}\n")))
    }

    /// The selected frame's line, after the frame's name if that is asked for.
    pub(super) fn whereabouts(&self, names_frame: bool) -> String {
        let frame = self.frame();
        let name = if names_frame {
            frame.describe(self.info) + "\n"
        } else {
            String::new()
        };
        name + &frame
            .place
            .and_then(|place| self.source_line(place.file, place.line))
            .unwrap_or_else(|| self.instruction(frame.address))
    }

    pub(super) fn instruction(&self, address: u16) -> String {
        let machine = &self.history.machine;
        let text = machine.instruction_at(address).map_or_else(
            |fault| format!("({fault})"),
            |(instruction, _)| instruction.to_string(),
        );
        format!(
            "{} {}: {text}\n",
            if address == machine.pc() { "=>" } else { "  " },
            self.viewer().address(address)
        )
    }

    /// Instructions that lie one after another.
    fn instructions(&self, mut address: u16, count: usize) -> String {
        let machine = &self.history.machine;
        let mut text = String::new();
        for _ in 0..count {
            text += &self.instruction(address);
            address = address.wrapping_add(match machine.instruction_at(address) {
                Ok((_, length)) => length,
                Err(_) if machine.architecture() == Architecture::R16 => INSTRUCTION_WORDS,
                Err(_) => 1,
            });
        }
        text
    }

    pub(super) fn print(&self, argument: &str) -> Answer {
        let (Modifiers { count, format }, text) = format::split(argument)?;
        if count.is_some() || format == Format::Instruction {
            return Err("a count and the format `i` are for the command `x`".into());
        }
        Ok(format!(
            "{text} = {}\n",
            self.viewer().show(self.evaluate(text)?, format)
        ))
    }

    pub(super) fn list(&mut self, argument: &str) -> Answer {
        let centre =
            |(file, line): (FileId, usize)| (file, line.saturating_sub(LINES_LISTED / 2).max(1));
        let (file, first) = match self.next_to_list.filter(|_| argument.is_empty()) {
            Some(next) => next,
            None if argument.is_empty() => centre(self.current_line()?),
            None => centre(
                self.find_line(argument)?
                    .or_else(|| self.first_line_of(argument))
                    .ok_or(format!("there is no function `{argument}`"))?,
            ),
        };
        self.next_to_list = Some((file, first.saturating_add(LINES_LISTED)));
        let text: String = (first..first.saturating_add(LINES_LISTED))
            .filter_map(|line| self.source_line(file, line))
            .collect();
        if text.is_empty() {
            Err(format!("{} has no line {first}", self.info[file].name))
        } else {
            Ok(text)
        }
    }

    pub(super) fn locals(&self, only_parameters: bool) -> Answer {
        let frame = self.frame();
        let locals = expression::locals(self.info, &frame)
            .into_iter()
            .filter(|variable| variable.is_parameter || !only_parameters);
        let text: String = locals
            .map(|it| {
                format!(
                    "{} = {}\n",
                    it.name,
                    self.viewer().show(
                        expression::value_of(it, &frame, &self.viewer()),
                        Format::Natural
                    )
                )
            })
            .collect();
        Ok(if text.is_empty() {
            "No locals.\n".into()
        } else {
            text
        })
    }

    pub(super) fn registers(&self) -> String {
        let machine = &self.history.machine;
        let architecture = machine.architecture();
        let mut rows = Vec::new();
        let word = |value: u16| format!("{value:#06x}  {value}");
        for register in architecture.registers() {
            rows.push((register.name().into(), word(machine.register(register))));
        }
        if !architecture.registers().any(is_program_counter) {
            rows.push(("pc".into(), word(machine.pc())));
        }
        rows.extend(machine.other_state());
        let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        let line = |(name, value): &(String, String)| format!("{name:<width$}  {value}\n");
        rows.iter().map(line).collect()
    }

    pub(super) fn address_of(&self, text: &str) -> Result<u16, String> {
        let value = self.evaluate(text)?;
        match (value, self.viewer().load(value)) {
            (Value::Word(address), _) | (_, Value::Object { address, .. }) => Ok(address),
            (_, Value::Pointer(target, pointer)) => Ok(self.viewer().address_in(target, pointer)),
            (_, Value::Integer(address @ 0..=0xFFFF, _)) => Ok(address as u16),
            _ => Err(format!("`{text}` is not an address")),
        }
    }

    pub(super) fn examine(&self, argument: &str) -> Answer {
        let (Modifiers { count, format }, text) = format::split(argument)?;
        let (start, count) = (self.address_of(text)?, count.unwrap_or(1));
        let show = |word: u16| match format {
            Format::Hexadecimal => format!("{word:#06x}"),
            Format::Binary => format!("{word:016b}"),
            Format::Character => format!("'{}'", format::escaped(word)),
            _ => format
                .number(word.into(), u16::BITS)
                .unwrap_or((word as i16).to_string()),
        };
        if format == Format::Instruction {
            return Ok(self.instructions(start, count.into()));
        } else if format == Format::String {
            return Ok(self.strings(start, count));
        }
        let row = |first: u16| {
            let words = (first..count.min(first.saturating_add(8))).map(|index| {
                format!(
                    " {:>6}",
                    show(self.history.machine.word(self.viewer().after(start, index)))
                )
            });
            format!(
                "{}:{}\n",
                self.viewer().after(start, first),
                words.collect::<String>()
            )
        };
        Ok((0..count).step_by(8).map(row).collect())
    }

    /// Strings that lie one after another, as far as the end of memory.
    fn strings(&self, mut address: u16, count: u16) -> String {
        let step = self.history.machine.span(1);
        let mut text = String::new();
        for _ in 0..count {
            text += &format!("{address}: {}\n", self.viewer().string(address, u16::MAX));
            let mut words = (address..=u16::MAX - step).step_by(step.into());
            match words.find(|&end| self.history.machine.word(end) == 0) {
                Some(end) => address = end + step,
                None => break,
            }
        }
        text
    }

    pub(super) fn disassemble(&self, argument: &str) -> Answer {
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
            return Ok(self.instructions(address, LINES_LISTED));
        }
        let first = own
            .partition_point(|&other| other < address)
            .saturating_sub(MOST_INSTRUCTIONS / 2);
        let shown = own.into_iter().skip(first).take(MOST_INSTRUCTIONS);
        Ok(shown.map(|address| self.instruction(address)).collect())
    }

    /// Puts the low words of `bits` in a register or in memory.
    fn assign(&mut self, target: Value, bits: u128) -> Result<(), &'static str> {
        let (start, words) = self.viewer().extent(target).unwrap_or_default();
        let words = words.min(MOST_SCALAR_WORDS);
        let machine = &mut self.history.machine;
        match target {
            Value::Register(register) => machine.set_register(register, bits as u16),
            Value::ProgramCounter => machine.set_pc(bits as u16),
            _ if machine.architecture() == Architecture::R16 && start < CODE => {
                return Err("the header is read-only");
            }
            _ if usize::from(start) + usize::from(machine.span(words)) > ADDRESSES => {
                return Err("that runs past the end of memory");
            }
            _ => {
                for index in 0..words {
                    machine.set_word(start + machine.span(index), (bits >> (16 * index)) as u16);
                }
            }
        }
        Ok(())
    }

    pub(super) fn set(&mut self, argument: &str) -> Answer {
        let argument = ["variable ", "var "]
            .iter()
            .find_map(|word| argument.strip_prefix(word))
            .unwrap_or(argument);
        let (name, source) = argument.split_once('=').ok_or("write `set NAME = VALUE`")?;
        let (target, viewer) = (self.evaluate(name)?, self.viewer());
        let (integer, float) = match viewer.load(self.evaluate(source)?) {
            Value::Integer(integer, _) => (integer, integer as f64),
            Value::Float(float) => (float as i128, float),
            Value::Pointer(_, address) => (address.into(), address.into()),
            _ => return Err("only a number or a pointer can be assigned".into()),
        };
        let bits = match target {
            Value::Object { ty, bits, .. } => match (&self.info[ty].shape, bits) {
                (_, Some((shift, width))) => {
                    let mask = ((1 << width.min(64)) - 1) << (shift % 16);
                    viewer.raw_bits(target) & !mask | (integer as u128) << (shift % 16) & mask
                }
                (Shape::Float, _) if self.info[ty].words == 2 => (float as f32).to_bits().into(),
                (Shape::Float, _) => float.to_bits().into(),
                (Shape::Bool, _) => (float != 0.0).into(),
                (&Shape::Integer { bits: 8, signed }, _) => IntegerType {
                    bits: 8,
                    is_unsigned: !signed,
                }
                .wrap(integer) as u128,
                (Shape::Array(..) | Shape::Record(_) | Shape::Function | Shape::Opaque, _) => {
                    return Err("set its elements or members one at a time".into());
                }
                _ => integer as u128,
            },
            Value::Word(_) | Value::Register(_) | Value::ProgramCounter => integer as u128,
            Value::OptimisedOut => return Err(format!("`{}` has been optimised out", name.trim())),
            _ => return Err(format!("`{}` is not a variable", name.trim())),
        };
        self.assign(target, bits)?;
        self.history.forget();
        self.refresh_watches();
        Ok(format!(
            "{} = {}\n",
            name.trim(),
            self.viewer().show(target, Format::Natural)
        ))
    }
}
