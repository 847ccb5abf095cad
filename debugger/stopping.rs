//! The commands that set, change and list breakpoints and watchpoints.

use super::running::watch_name;
use super::state::{Access, Answer, Debugger, Point, Trigger};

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

fn number(word: &str) -> Result<usize, String> {
    word.parse()
        .map_err(|_| format!("`{word}` is not a number"))
}

/// Those of `known` that a list such as `1 3-5` names. An empty list names all.
pub fn chosen(list: &str, known: Vec<usize>, noun: &str) -> Result<Vec<usize>, String> {
    let mut chosen = Vec::new();
    for word in list.split_whitespace() {
        let (first, last) = word.split_once('-').unwrap_or((word, word));
        let (range, before) = (number(first)?..=number(last)?, chosen.len());
        chosen.extend(known.iter().filter(|it| range.contains(it)));
        if chosen.len() == before {
            return Err(format!("there is no {noun} {word}"));
        }
    }
    Ok(if list.is_empty() { known } else { chosen })
}

fn row(point: &Point) -> String {
    let kind = match &point.trigger {
        Trigger::At(_) => "breakpoint",
        Trigger::Watch(watch) => &watch_name(watch.access).to_lowercase(),
    };
    let fate = if point.is_temporary { "del" } else { "keep" };
    let state = if point.is_enabled { 'y' } else { 'n' };
    let mut text = format!(
        "{:<4}{kind:<18}{fate:<5}{state:<4}{}\n",
        point.number, point.text
    );
    if let Some(condition) = &point.condition {
        text += &format!("    stop only if {}\n", condition.text);
    }
    if point.hits > 0 {
        text += &format!("    already hit {}\n", times(point.hits));
    }
    if point.ignored > 0 {
        text += &format!("    will be ignored {}\n", times(point.ignored));
    }
    text
}

fn times(count: usize) -> String {
    format!("{count} time{}", if count == 1 { "" } else { "s" })
}

impl Debugger<'_> {
    fn chosen_points(&self, list: &str) -> Result<Vec<usize>, String> {
        let known = self.points.iter().map(|point| point.number);
        chosen(list, known.collect(), "breakpoint")
    }

    pub(super) fn add_breakpoint(&mut self, argument: &str, is_temporary: bool) -> Answer {
        let (location, condition) = split_condition(argument);
        let addresses = self.addresses(location)?;
        let place = self.name_of_address(addresses[0]);
        let number = self.add_point(place.clone(), Trigger::At(addresses), condition)?;
        self.point(number)?.is_temporary = is_temporary;
        let kind = if is_temporary {
            "Temporary breakpoint"
        } else {
            "Breakpoint"
        };
        let condition = condition.map(|it| format!(" if {it}")).unwrap_or_default();
        Ok(format!("{kind} {number} at {place}{condition}\n"))
    }

    pub(super) fn add_watchpoint(&mut self, argument: &str, access: Access) -> Answer {
        // Every watch of a place is what gdb calls a watch of a location.
        let mut options = ["-location ", "-l "].into_iter();
        let argument = options
            .find_map(|it| argument.strip_prefix(it))
            .unwrap_or(argument);
        let (text, condition) = split_condition(argument);
        let trigger = self.watch(text, access)?;
        let number = self.add_point(text.into(), trigger, condition)?;
        Ok(format!("{} {number}: {text}\n", watch_name(access)))
    }

    pub(super) fn delete(&mut self, list: &str) -> Answer {
        let chosen = self.chosen_points(list)?;
        self.points.retain(|point| !chosen.contains(&point.number));
        Ok(String::new())
    }

    pub(super) fn clear(&mut self, location: &str) -> Answer {
        let addresses = self.addresses(location)?;
        let is_there = |point: &mut Point| matches!(&point.trigger, Trigger::At(own) if own.iter().any(|it| addresses.contains(it)));
        let deleted = self.points.extract_if(.., is_there);
        let text: String = deleted
            .map(|it| format!("Deleted breakpoint {}\n", it.number))
            .collect();
        match text.is_empty() {
            true => Err("there is no breakpoint there".into()),
            false => Ok(text),
        }
    }

    pub(super) fn enable(&mut self, list: &str, is_on: bool) -> Answer {
        for number in self.chosen_points(list)? {
            self.point(number)?.is_enabled = is_on;
        }
        Ok(String::new())
    }

    pub(super) fn change_condition(&mut self, argument: &str) -> Answer {
        let (word, text) = argument.split_once(' ').unwrap_or((argument, ""));
        let number = self.point(number(word)?)?.number;
        if text.trim().is_empty() {
            self.point(number)?.condition = None;
            return Ok(format!("Breakpoint {number} now unconditional.\n"));
        }
        let index = self.points.partition_point(|it| it.number < number);
        let mut point = self.points.remove(index);
        let checked = self.condition(text.trim(), &point.trigger);
        let changed = checked.map(|condition| point.condition = Some(condition));
        self.points.insert(index, point);
        changed.map(|()| String::new())
    }

    pub(super) fn ignore(&mut self, argument: &str) -> Answer {
        let (word, count) = argument
            .split_once(' ')
            .ok_or("write `ignore NUMBER COUNT`")?;
        let count = number(count.trim())?;
        self.point(number(word)?)?.ignored = count;
        Ok(match count {
            0 => format!("Will stop next time breakpoint {word} is reached.\n"),
            1 => format!("Will ignore next crossing of breakpoint {word}.\n"),
            _ => format!("Will ignore next {count} crossings of breakpoint {word}.\n"),
        })
    }

    pub(super) fn list_points(&self, list: &str, only_watchpoints: bool) -> Answer {
        let chosen = self.chosen_points(list)?;
        let is_wanted = |point: &&Point| {
            chosen.contains(&point.number)
                && !(only_watchpoints && matches!(point.trigger, Trigger::At(_)))
        };
        let rows: String = self.points.iter().filter(is_wanted).map(row).collect();
        Ok(match (rows.is_empty(), only_watchpoints) {
            (true, true) => "No watchpoints.\n".into(),
            (true, false) => "No breakpoints or watchpoints.\n".into(),
            (false, _) => format!("Num Type              Disp Enb What\n{rows}"),
        })
    }
}
