//! Breakpoints and watchpoints, and the names of the places where they go.

use super::format::Format;
use super::value::Value;
use super::{Answer, Debugger, Owner, Point, Trigger, expression};
use crate::isa::debug_info::{FileId, Place};
use std::path::Path;

/// Splits `LOCATION if CONDITION` at the first `if` that is a word of its own.
fn split_condition(text: &str) -> (&str, Option<&str>) {
    for (start, _) in text.match_indices("if") {
        let (before, after) = (&text[..start], &text[start + 2..]);
        let starts_word = before.is_empty() || before.ends_with(char::is_whitespace);
        if starts_word && !after.starts_with(|c: char| c.is_alphanumeric() || "_.".contains(c)) {
            return (before.trim(), Some(after.trim()));
        }
    }
    (text, None)
}

impl Debugger<'_> {
    fn no_debug_info(&self) -> String {
        match self.image.debug_info() {
            Ok(_) => "this image has no source lines of its own".into(),
            Err(missing) => format!(
                "there are no names or lines to go by: {missing}, or give `r16 debug` the source"
            ),
        }
    }

    /// Before the program runs, this is the first line of `main`.
    pub(super) fn current_line(&self) -> Result<(FileId, usize), String> {
        let places = self
            .frames()
            .into_iter()
            .skip(self.selected)
            .filter_map(|frame| frame.place);
        let own = places
            .chain(&self.info.places)
            .find(|place| !self.info[place.file].is_library);
        let at_start = self.history.machine.instructions() == 0 || self.has_exited;
        self.first_line_of("main")
            .filter(|_| at_start)
            .or(own.map(|place| (place.file, place.line)))
            .ok_or_else(|| self.no_debug_info())
    }

    pub(super) fn first_line_of(&self, function: &str) -> Option<(FileId, usize)> {
        self.info
            .places
            .iter()
            .filter(|place| place.function == function)
            .map(|place| (place.file, place.line))
            .min()
    }

    /// Reads `LINE` or `FILE:LINE`. `None` if the text is neither.
    pub(super) fn find_line(&self, text: &str) -> Result<Option<(FileId, usize)>, String> {
        let (name, line) = text
            .rsplit_once(':')
            .map_or((None, text), |(name, line)| (Some(name), line));
        let Ok(line) = line.parse() else {
            return Ok(None);
        };
        let current = self.current_line()?.0;
        let file = name.map_or(Some(current), |name| {
            self.info
                .files
                .iter()
                .position(|file| Path::new(&file.name).ends_with(name))
                .map(FileId)
        });
        file.map(|file| Some((file, line))).ok_or(format!(
            "there is no source file `{}` with code in it",
            name.unwrap_or_default()
        ))
    }

    /// The first instruction of each copy of some source, since inlining and unrolling make
    /// several.
    fn starts(&self, is_wanted: impl Fn(&Place) -> bool) -> Vec<u16> {
        let mut firsts: Vec<&Place> = Vec::new();
        let (mut addresses, mut was_wanted) = (Vec::new(), false);
        for code in &self.info.code {
            let in_prologue = self.info.is_in_prologue(code.address);
            let place = self
                .info
                .places_at(code.address)
                .find(|place| is_wanted(place) && !in_prologue);
            if let Some(place) = place.filter(|_| !was_wanted) {
                let first = firsts.iter().find(|first| {
                    (first.inlined_at, &first.function) == (place.inlined_at, &place.function)
                });
                addresses.extend(
                    first
                        .is_none_or(|first| {
                            first.bytes == place.bytes && place.inlined_at.is_some()
                        })
                        .then_some(code.address),
                );
                firsts.push(place);
            }
            was_wanted = place.is_some();
        }
        addresses
    }

    fn addresses(&self, text: &str) -> Result<Vec<u16>, String> {
        if let Some(address) = text.strip_prefix('*') {
            return Ok(vec![self.address_of(address)?]);
        } else if text.is_empty() {
            return Ok(vec![self.frame().address]);
        } else if let Some((file, line)) = self.find_line(text)? {
            let mut later: Vec<usize> = self
                .info
                .places
                .iter()
                .filter(|place| place.file == file && place.line >= line)
                .map(|place| place.line)
                .collect();
            later.sort();
            later.dedup();
            let mut found = later
                .into_iter()
                .map(|line| self.starts(|place| (place.file, place.line) == (file, line)));
            return found.find(|addresses| !addresses.is_empty()).ok_or(format!(
                "{} has no code at line {line} or after it",
                self.info[file].name
            ));
        }
        let mut addresses =
            self.starts(|place| place.function == text && place.inlined_at.is_some());
        addresses.extend(
            self.info
                .symbols
                .iter()
                .filter(|symbol| symbol.name == text)
                .map(|symbol| symbol.body.unwrap_or(symbol.address)),
        );
        match addresses.is_empty() {
            true if self.info.code.is_empty() => Err(self.no_debug_info()),
            true => Err(format!("there is no function or label `{text}`")),
            false => Ok(addresses),
        }
    }

    fn add_point(&mut self, text: String, trigger: Trigger) -> usize {
        self.last_number += 1;
        self.points.push(Point {
            number: self.last_number,
            text,
            trigger,
        });
        self.last_number
    }

    pub(super) fn add_breakpoint(&mut self, argument: &str) -> Answer {
        let (location, condition) = split_condition(argument);
        let addresses = self.addresses(location)?;
        if let Some(condition) = condition {
            for &address in &addresses {
                self.check_condition(condition, address)?;
            }
        }
        let place = self
            .info
            .place_at(addresses[0])
            .map(|place| format!("{}:{}", self.info[place.file].name, place.line));
        let text = place.unwrap_or(format!("address {}", addresses[0]))
            + &condition
                .as_ref()
                .map(|it| format!(" if {it}"))
                .unwrap_or_default();
        Ok(format!(
            "Breakpoint {} at {text}\n",
            self.add_point(
                text.clone(),
                Trigger::At(addresses, condition.map(String::from))
            )
        ))
    }

    pub(super) fn add_watchpoint(&mut self, text: &str) -> Answer {
        let (value, frame) = (self.evaluate(text)?, self.frame());
        let words = self.words_of(value);
        if words.is_empty() {
            return Err(format!(
                "`{text}` is not in memory, so it cannot be watched"
            ));
        }
        // Other functions reuse a local's memory once its call is over. A static local has a symbol
        // of its own.
        let address = self.viewer().extent(value).map(|(address, _)| address);
        let holds_it = |local: Value| {
            self.viewer()
                .extent(local)
                .zip(address)
                .is_some_and(|((start, words), address)| {
                    address.wrapping_sub(start) < self.history.machine.span(words)
                })
        };
        let is_static = |local: &crate::isa::debug_info::Variable| {
            address
                .and_then(|it| self.info.symbol_at(it))
                .is_some_and(|it| it.name.ends_with(&format!("_{}", local.name)))
        };
        let is_local = expression::locals(self.info, &frame)
            .into_iter()
            .any(|local| {
                holds_it(expression::value_of(local, &frame, &self.viewer())) && !is_static(local)
            });
        let trigger = Trigger::Change {
            value,
            words,
            shown: self.viewer().show(value, Format::Natural),
            frame: is_local.then_some(Owner {
                base: frame.base,
                call_depth: self.history.call_depth - frame.callees as i64,
            }),
        };
        Ok(format!(
            "Watchpoint {}: {text}\n",
            self.add_point(text.into(), trigger)
        ))
    }

    pub(super) fn delete(&mut self, numbers: &str) -> Answer {
        if let Some(unknown) = numbers.split_whitespace().find(|&word| {
            self.points
                .iter()
                .all(|point| point.number.to_string() != word)
        }) {
            return Err(format!("there is no breakpoint {unknown}"));
        }
        self.points.retain(|point| {
            !numbers.is_empty()
                && numbers
                    .split_whitespace()
                    .all(|word| point.number.to_string() != word)
        });
        Ok(String::new())
    }

    pub(super) fn list_points(&self) -> String {
        let line = |point: &Point| {
            format!(
                "{:<3} {} {}\n",
                point.number,
                if matches!(point.trigger, Trigger::At(..)) {
                    "break"
                } else {
                    "watch"
                },
                point.text
            )
        };
        if self.points.is_empty() {
            "No breakpoints or watchpoints.\n".into()
        } else {
            self.points.iter().map(line).collect()
        }
    }
}
