//! The requests that set breakpoints. Each replaces all those of its kind, or of its file.

use super::adapter::{Adapter, Group, Reply, address_in, reference_to};
use super::requests::{Breakpoint, Child, SetBreakpoints};
use crate::debugger::state::{Access, Trigger};
use serde_json::json;

impl<'a> Adapter<'a, '_> {
    pub fn set_line_breakpoints(&mut self, request: SetBreakpoints) -> Reply {
        let source = request.source.as_ref().ok_or("`source` is missing")?;
        self.set_breakpoints(Group::Lines(self.file_of(source)), request)
    }

    pub fn set_breakpoints(&mut self, group: Group, request: SetBreakpoints) -> Reply {
        let old = self.groups.remove(&group).unwrap_or_default();
        self.debugger.points.retain(|it| !old.contains(&it.number));
        let mut replies = Vec::new();
        for wanted in &request.breakpoints {
            let reply = self.add(&group, wanted);
            replies.push(
                reply.unwrap_or_else(|problem| json!({"verified": false, "message": problem})),
            );
        }
        Ok(json!({"breakpoints": replies}))
    }

    fn add(&mut self, group: &Group, wanted: &Breakpoint) -> Reply {
        let given = |text: &Option<String>| text.clone().filter(|it| !it.trim().is_empty());
        let first_stop: usize = match given(&wanted.hit_condition) {
            Some(count) => (count
                .trim_start_matches(['>', '=', ' '])
                .trim()
                .parse::<usize>())
            .map(|number| {
                number.saturating_add((count.contains('>') && !count.contains('=')).into())
            })
            .map_err(|_| format!("`{count}` is not a count of hits"))?,
            None => 1,
        };
        let mut reply = json!({"verified": true});
        let (text, trigger) = self.trigger(group, wanted, &mut reply)?;
        let number = self
            .debugger
            .add_point(text, trigger, given(&wanted.condition).as_deref())?;
        self.debugger.point(number)?.ignored = first_stop.saturating_sub(1);
        self.groups.entry(group.clone()).or_default().push(number);
        reply["id"] = number.into();
        Ok(reply)
    }

    /// Adds to `reply` where the breakpoint really is.
    fn trigger(
        &mut self,
        group: &Group,
        wanted: &Breakpoint,
        reply: &mut serde_json::Value,
    ) -> Result<(String, Trigger<'a>), String> {
        let mut found = None;
        let addresses = match *group {
            Group::Data => return self.data_trigger(wanted),
            Group::Lines(file) => {
                let file = file.ok_or("the program has no code from this file")?;
                let line = wanted
                    .line
                    .ok_or("`line` is missing")?
                    .saturating_add(self.line_shift());
                let (line, addresses) = self.debugger.line_with_code(file, line)?;
                found = Some((file, line));
                addresses
            }
            Group::Functions => {
                let name = wanted.name.as_deref().filter(|it| !it.is_empty());
                self.debugger.addresses(name.ok_or("`name` is missing")?)?
            }
            Group::Instructions => {
                let reference = wanted.instruction_reference.as_deref().unwrap_or_default();
                vec![address_in(reference)?.wrapping_add_signed(wanted.offset)]
            }
        };
        let place = self.debugger.info.place_at(addresses[0]);
        if let Some((file, line)) = found.or(place.map(|it| (it.file, it.line))) {
            (reply["source"], reply["line"]) = (self.source(file), self.line(line).into());
        }
        reply["instructionReference"] = reference_to(addresses[0]).into();
        Ok((
            self.debugger.name_of_address(addresses[0]),
            Trigger::At(addresses),
        ))
    }

    fn data_trigger(&mut self, wanted: &Breakpoint) -> Result<(String, Trigger<'a>), String> {
        let index = wanted
            .data_id
            .as_ref()
            .and_then(|id| id.parse::<usize>().ok());
        let item = index
            .and_then(|it| self.watchable.get(it))
            .ok_or("there is no such `dataId`")?
            .clone();
        let access = match wanted.access_type.as_deref() {
            None | Some("write") => Access::Change,
            Some("read") => Access::Read,
            Some("readWrite") => Access::Any,
            Some(other) => return Err(format!("there is no access type `{other}`")),
        };
        self.debugger.selected = item.frame;
        Ok((
            item.expression,
            self.debugger.watch_place(item.value, access)?,
        ))
    }

    pub fn data_breakpoint_info(&mut self, request: Child) -> Reply {
        let item = self.child(&request)?;
        if item.value.address().is_none() {
            let problem = format!("`{}` is not in memory, so it cannot be watched", item.name);
            return Ok(json!({"dataId": null, "description": problem}));
        }
        let reply = json!({
            "dataId": self.watchable.len().to_string(),
            "description": item.expression,
            "accessTypes": ["write", "read", "readWrite"],
        });
        self.watchable.push(item);
        Ok(reply)
    }
}
