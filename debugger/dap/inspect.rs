//! The requests that look at a stopped program, and those that change its values.

use super::adapter::{Adapter, Container, Item, Reply, address_in, reference_to};
use super::requests::{
    Child, Completions, Disassemble, Evaluate, Scopes, Source, StackTrace, ValueFormat, Variables,
};
use crate::compiler::sema::types::{Kind, Length};
use crate::debugger::format::Format;
use crate::debugger::value::Value;
use crate::debugger::variables;
use serde_json::{Value as Json, json};

fn format_of(format: &Option<ValueFormat>) -> Format {
    match format {
        Some(ValueFormat { hex: true }) => Format::Hexadecimal,
        _ => Format::Natural,
    }
}

/// In the protocol, 0 asks for all that there are.
fn page_length(wanted: usize) -> usize {
    if wanted == 0 { usize::MAX } else { wanted }
}

impl Adapter<'_, '_> {
    pub fn stack_trace(&self, request: StackTrace) -> Reply {
        let frames = self.debugger.frames();
        let count = page_length(request.levels);
        let mut list = Vec::new();
        for (number, frame) in frames
            .iter()
            .enumerate()
            .skip(request.start_frame)
            .take(count)
        {
            let mut entry = json!({
                "id": number + 1,
                "name": format!("address {}", frame.address),
                "line": 0,
                "column": 0,
                "instructionPointerReference": reference_to(frame.address),
            });
            if let Some(place) = frame.place {
                (entry["name"], entry["source"]) =
                    (place.function.as_str().into(), self.source(place.file));
                (entry["line"], entry["column"]) =
                    (self.line(place.line).into(), self.column(place).into());
                // An editor then shows the user's own call.
                if self.debugger.info[place.file].is_library {
                    entry["source"]["presentationHint"] = "deemphasize".into();
                }
            }
            list.push(entry);
        }
        Ok(json!({"stackFrames": list, "totalFrames": frames.len()}))
    }

    pub fn source_text(&self, request: Source) -> Reply {
        let file = self.file_of(&request).ok_or("there is no such source")?;
        Ok(json!({"content": self.debugger.info[file].text}))
    }

    fn reference(&mut self, container: Container) -> usize {
        self.containers.push(container);
        self.containers.len()
    }

    pub fn scopes(&mut self, request: Scopes) -> Reply {
        let frame = self.select(Some(request.frame_id))?;
        let scopes = [
            ("Locals", Container::Locals(frame)),
            ("Globals", Container::Globals),
            ("Registers", Container::Registers),
        ];
        let scopes = scopes.map(|(name, container)| {
            json!({
                "name": name,
                "presentationHint": name.to_lowercase(),
                "variablesReference": self.reference(container),
                "expensive": false,
            })
        });
        Ok(json!({"scopes": scopes}))
    }

    fn children(&self, reference: usize) -> Result<Vec<Item>, String> {
        let (debugger, info) = (&self.debugger, self.debugger.info);
        let container = self.containers.get(reference.wrapping_sub(1));
        let (number, ids) = match container.ok_or("that `variablesReference` is not known")? {
            Container::Parts(whole) => return Ok(self.parts(whole)),
            Container::Registers => {
                let item = |(name, value): (&str, Value)| Item {
                    name: name.into(),
                    value,
                    expression: format!("${name}"),
                    frame: 0,
                };
                return Ok(debugger.registers().into_iter().map(item).collect());
            }
            Container::Globals => (0, Some(variables::globals(info).collect())),
            &Container::Locals(number) => (number, None),
        };
        let frame = *debugger
            .frames()
            .get(number)
            .ok_or("there is no such frame")?;
        let mut items: Vec<Item> = Vec::new();
        for id in ids.unwrap_or_else(|| variables::locals(info, &frame)) {
            // Names must differ, and an inner one hides an outer one.
            let name = &info[id].name;
            for earlier in items.iter_mut().filter(|it| it.expression == *name) {
                earlier.name += " (outer)";
            }
            items.push(Item {
                name: name.clone(),
                value: debugger.variable(id, &frame),
                expression: name.clone(),
                frame: number,
            });
        }
        Ok(items)
    }

    /// An array's elements, a struct's members, or what a pointer points to.
    fn parts(&self, whole: &Item) -> Vec<Item> {
        let (viewer, path) = (self.debugger.viewer(), &whole.expression);
        let item = |name: String, value: Value, expression: String| Item {
            name,
            value,
            expression,
            frame: whole.frame,
        };
        if let Kind::Array(element, Length::Fixed(count)) = &whole.value.ty.kind {
            let part = |index: u32| {
                let value = viewer.element(&whole.value, element, index as u16);
                item(format!("[{index}]"), value, format!("{path}[{index}]"))
            };
            return (0..*count).map(part).collect();
        }
        let (record, operator) = match viewer.target(&whole.value) {
            Ok(target) if target.ty.is_record() => (target, "->"),
            Ok(target) if target.ty.size().is_none() => return Vec::new(),
            Ok(target) => {
                return vec![item(
                    format!("*{}", whole.name),
                    target,
                    format!("(*{path})"),
                )];
            }
            Err(_) => (whole.value.clone(), "."),
        };
        let layout = record.ty.layout().unwrap_or_default();
        let members = layout.members.iter().enumerate().map(|(index, member)| {
            let value = viewer.part(&record, member.offset as u16, &member.ty, member.bits);
            match &member.name {
                Some(name) => item(name.to_string(), value, format!("{path}{operator}{name}")),
                None => item(format!("<anonymous {index}>"), value, path.clone()),
            }
        });
        members.collect()
    }

    /// The fields that a variable and a result have in common. The text goes under `key`.
    fn describe(&mut self, item: Item, key: &str, format: Format) -> Json {
        let viewer = self.debugger.viewer();
        let mut fields =
            json!({key: viewer.show(&item.value, format), "type": item.value.ty.to_string()});
        let has_parts = match item.value.ty.kind {
            Kind::Array(_, Length::Fixed(count)) => {
                fields["indexedVariables"] = count.into();
                true
            }
            _ => !self.parts(&item).is_empty(),
        };
        let reference = has_parts.then(|| self.reference(Container::Parts(item)));
        fields["variablesReference"] = reference.unwrap_or(0).into();
        fields
    }

    pub fn variables(&mut self, request: Variables) -> Reply {
        let mut children = self.children(request.variables_reference)?;
        if let Some(filter) = &request.filter {
            children.retain(|it| it.name.starts_with('[') == (filter == "indexed"));
        }
        let count = page_length(request.count);
        let mut list = Vec::new();
        for item in children.into_iter().skip(request.start).take(count) {
            let (name, expression) = (item.name.clone(), item.expression.clone());
            let mut entry = self.describe(item, "value", format_of(&request.format));
            (entry["name"], entry["evaluateName"]) = (name.into(), expression.into());
            list.push(entry);
        }
        Ok(json!({"variables": list}))
    }

    /// With no container, the name is an expression.
    pub fn child(&mut self, request: &Child) -> Result<Item, String> {
        let Some(reference) = request.variables_reference.filter(|&it| it > 0) else {
            return self.result_of(&request.name, request.frame_id);
        };
        let mut children = self.children(reference)?.into_iter();
        let child = children.find(|it| it.name == request.name);
        child.ok_or(format!("there is no `{}` there", request.name))
    }

    fn result_of(&mut self, text: &str, frame_id: Option<usize>) -> Result<Item, String> {
        let frame = self.select(frame_id)?;
        let value = self.debugger.evaluate(text);
        self.send_output();
        let is_plain = text
            .chars()
            .all(|c| c.is_alphanumeric() || "_$.[]".contains(c));
        Ok(Item {
            name: text.into(),
            value: value?,
            expression: if is_plain {
                text.into()
            } else {
                format!("({text})")
            },
            frame,
        })
    }

    pub fn set_variable(&mut self, request: Child) -> Reply {
        let item = self.child(&request)?;
        let source = request.value.ok_or("`value` is missing")?;
        self.debugger.selected = item.frame;
        self.debugger.assign(&item.value, &source)?;
        self.exception = None;
        Ok(self.describe(item, "value", Format::Natural))
    }

    pub fn set_expression(&mut self, request: Evaluate) -> Reply {
        self.set_variable(Child {
            variables_reference: None,
            frame_id: request.frame_id,
            name: request.expression,
            value: request.value,
        })
    }

    pub fn evaluate(&mut self, request: Evaluate) -> Reply {
        // Pointing at text must not change the program.
        if request.context.as_deref() == Some("hover") {
            self.select(request.frame_id)?;
            let mut signs = ["(", "=", "++", "--"].into_iter();
            if signs.any(|sign| request.expression.contains(sign)) {
                return Err("that might change the program".into());
            }
        }
        let item = self.result_of(&request.expression, request.frame_id)?;
        Ok(self.describe(item, "result", format_of(&request.format)))
    }

    pub fn completions(&mut self, request: Completions) -> Reply {
        self.select(request.frame_id)?;
        let length = request
            .column
            .saturating_add(self.column_shift())
            .saturating_sub(1);
        let typed: String = request.text.chars().take(length).collect();
        let (_, words) = self.debugger.vocabulary().complete_expression(&typed);
        let targets: Vec<Json> = words.iter().map(|word| json!({"label": word})).collect();
        Ok(json!({"targets": targets}))
    }

    /// The protocol wants exactly as many as it asks for, so those outside memory are stand-ins.
    pub fn disassemble(&self, request: Disassemble) -> Reply {
        let start = i64::from(address_in(&request.memory_reference)?) + i64::from(request.offset);
        let (code, first) = self.instruction_addresses(start);
        let first = first as i64 + i64::from(request.instruction_offset);
        let mut list = Vec::new();
        for index in first..first + i64::from(request.instruction_count) {
            let Some(&address) = usize::try_from(index).ok().and_then(|it| code.get(it)) else {
                list.push(
                    json!({"address": "-1", "instruction": "", "presentationHint": "invalid"}),
                );
                continue;
            };
            let (info, text) = (self.debugger.info, self.debugger.instruction_text(address));
            let mut entry = json!({"address": reference_to(address), "instruction": text});
            if let Some(symbol) = info.symbol_at(address).filter(|it| it.address == address) {
                entry["symbol"] = symbol.name.as_str().into();
            }
            if let Some(place) = info.place_at(address) {
                (entry["location"], entry["line"]) =
                    (self.source(place.file), self.line(place.line).into());
            }
            list.push(entry);
        }
        Ok(json!({"instructions": list}))
    }

    /// Where instructions start, and which of them is the first from `start` on. Only debug
    /// information can say where those before it are.
    fn instruction_addresses(&self, start: i64) -> (Vec<u16>, usize) {
        let known = self.debugger.info.code.iter().map(|it| it.address);
        let (mut before, mut after): (Vec<u16>, Vec<u16>) =
            known.partition(|&it| i64::from(it) < start);
        if after.is_empty() {
            let next = |&it: &u16| Some(self.debugger.address_after(it)).filter(|&next| next > it);
            after.extend(std::iter::successors(u16::try_from(start).ok(), next));
        }
        let first = before.len();
        before.extend(after);
        (before, first)
    }
}
