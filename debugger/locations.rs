//! The names of places in the code: `LINE`, `FILE:LINE`, `FUNCTION` and `*ADDRESS`.

use super::state::Debugger;
use super::value::Place as Where;
use crate::isa::debug_info::{FileId, Place};
use std::path::Path;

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
        let Ok(line) = line.parse::<isize>() else {
            return Ok(None);
        };
        let (current_file, current_line) = self.current_line()?;
        // `+2` and `-2` count from the current line.
        let line = match (name, text.as_bytes()[0]) {
            (None, b'+' | b'-') => current_line.saturating_add_signed(line),
            _ => line.unsigned_abs(),
        };
        let file = name.map_or(Some(current_file), |name| {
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
        let info = self.info;
        let mut firsts: Vec<&Place> = Vec::new();
        let (mut addresses, mut was_wanted) = (Vec::new(), false);
        for address in info.code.iter().map(|code| code.address) {
            if info.details.is_displaced(address) {
                continue;
            }
            let place = info.places_at(address).find(|place| is_wanted(place));
            let place = place.filter(|_| !info.is_in_prologue(address));
            if let Some(place) = place.filter(|_| !was_wanted) {
                let is_same_copy = |first: &&&Place| {
                    (first.inlined_at, &first.function) == (place.inlined_at, &place.function)
                };
                // Unoptimised code has one copy, though a loop's line may be in several pieces.
                let is_optimised =
                    place.inlined_at.is_some() || !info.details.residences.is_empty();
                let first = firsts.iter().find(is_same_copy);
                if first.is_none_or(|first| is_optimised && first.bytes == place.bytes) {
                    addresses.push(address);
                }
                firsts.push(place);
            }
            was_wanted = place.is_some();
        }
        addresses
    }

    /// The first line from this one on that has code, and where that starts.
    pub(super) fn line_with_code(
        &self,
        file: FileId,
        line: usize,
    ) -> Result<(usize, Vec<u16>), String> {
        let later = self
            .info
            .places
            .iter()
            .filter(|it| it.file == file && it.line >= line);
        let mut later: Vec<usize> = later.map(|place| place.line).collect();
        later.sort();
        later.dedup();
        for line in later {
            let addresses = self.starts(|place| (place.file, place.line) == (file, line));
            if !addresses.is_empty() {
                return Ok((line, addresses));
            }
        }
        let name = &self.info[file].name;
        Err(format!("{name} has no code at line {line} or after it"))
    }

    /// There is at least one.
    pub(super) fn addresses(&mut self, text: &str) -> Result<Vec<u16>, String> {
        if let Some(address) = text.strip_prefix('*') {
            return Ok(vec![self.address_of(address)?]);
        } else if text.is_empty() {
            return Ok(vec![self.frame().address]);
        } else if let Some((file, line)) = self.find_line(text)? {
            return Ok(self.line_with_code(file, line)?.1);
        }
        let info = self.info;
        let (file, name) = text.rsplit_once(':').unwrap_or(("", text));
        let mut addresses =
            self.starts(|place| place.function == name && place.inlined_at.is_some());
        let symbols = info.symbols.iter().filter(|symbol| symbol.name == name);
        addresses.extend(symbols.map(|symbol| symbol.body.unwrap_or(symbol.address)));
        let is_in_file = |place: &Place| Path::new(&info[place.file].name).ends_with(file);
        addresses.retain(|&address| file.is_empty() || info.places_at(address).any(is_in_file));
        match addresses.is_empty() {
            true if info.code.is_empty() => Err(self.no_debug_info()),
            true => Err(format!("there is no function or label `{text}`")),
            false => Ok(addresses),
        }
    }

    /// The machine address that an expression gives, or else the one that it is at.
    pub(super) fn address_of(&mut self, text: &str) -> Result<u16, String> {
        let value = self.evaluate(text)?;
        let viewer = self.viewer();
        let mut labels = self.info.symbols.iter().filter(|it| it.name == text.trim());
        let is_variable = self.info.variables.iter().any(|it| it.name == text.trim());
        let is_label = !is_variable && labels.next().is_some();
        let number = viewer.constant(&value).ok().and_then(|it| it.integer());
        match (&value.place, value.ty.pointee(), number) {
            (&Where::Memory(address), ..) if is_label || !value.ty.is_scalar() => Ok(address),
            (_, Some(target), Some(pointer)) => Ok(viewer.address_in(target, pointer as u16)),
            (_, None, Some(address @ 0..=0xFFFF)) => Ok(address as u16),
            _ => Err(format!("`{text}` is not an address")),
        }
    }

    /// `FILE:LINE`, if that is known.
    pub(super) fn name_of_address(&self, address: u16) -> String {
        match self.info.place_at(address) {
            Some(place) => format!("{}:{}", self.info[place.file].name, place.line),
            None => format!("address {address}"),
        }
    }
}
