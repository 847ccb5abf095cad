//! Turns JSON into IR text. An instruction's `source` becomes a comment at the end of its line.

use super::model::{Block, Data, Edge, Flag, Function, Instruction, Module, Operand, Terminator};
use crate::compiler::ir::parse::is_word_part;
use crate::compiler::source::escape;

type Text = Result<String, String>;

/// The parser has yet to check the text. The error says what is wrong with the JSON.
pub fn to_text(json: &[u8]) -> Text {
    let module: Module = serde_json::from_slice(json).map_err(|error| error.to_string())?;
    let mut text = String::new();
    for name in &module.externs {
        text += &format!("extern {}\n", word(name)?);
    }
    for each in &module.data {
        text += &data(each)?;
    }
    for each in &module.functions {
        text += &function(each).map_err(|problem| format!("in `{}`, {problem}", each.name))?;
    }
    Ok(text)
}

/// A string must stay one name in the text, and not become punctuation or a line of its own.
fn word(string: &str) -> Text {
    if string.is_empty() || !string.chars().all(|c| is_word_part(c) || "+-".contains(c)) {
        return Err(format!("{string:?} is not a name"));
    }
    Ok(string.into())
}

fn list<T>(items: &[T], show: impl Fn(&T) -> Text) -> Text {
    let texts: Result<Vec<String>, String> = items.iter().map(show).collect();
    Ok(texts?.join(", "))
}

fn operand(operand: &Operand) -> Text {
    match operand {
        Operand::Number(number) => Ok(number.to_string()),
        Operand::Name(name) => word(name),
    }
}

fn in_brackets(list: String) -> String {
    if list.is_empty() {
        list
    } else {
        format!("({list})")
    }
}

/// The words for those of `wanted` that are among the flags, each with a space after it.
fn words_for(flags: &[Flag], wanted: &[(Flag, &str)]) -> String {
    let mut text = String::new();
    for (flag, word) in wanted {
        if flags.contains(flag) {
            text += &format!("{word} ");
        }
    }
    text
}

const BEFORE_A_SYMBOL: [(Flag, &str); 3] = [
    (Flag::Entry, "entry"),
    (Flag::Export, "export"),
    (Flag::Library, "library"),
];
const BEFORE_A_BODY: [(Flag, &str); 3] = [
    (Flag::Noinline, "noinline"),
    (Flag::AlwaysInline, "always_inline"),
    (Flag::Frozen, "frozen"),
];

fn data(data: &Data) -> Text {
    let prefix = words_for(&data.flags, &BEFORE_A_SYMBOL);
    let is_constant = data.flags.contains(&Flag::Constant);
    let kind = if is_constant { "constant" } else { "data" };
    let mut text = format!("{prefix}{kind} {}[{}]", word(&data.name)?, data.words);
    if !data.initial.is_empty() {
        text += &format!(" = {}", list(&data.initial, operand)?);
    }
    Ok(text + "\n")
}

fn function(function: &Function) -> Text {
    let [entry, others @ ..] = &function.blocks[..] else {
        return Err("there are no blocks".into());
    };
    let mut text = format!(
        "\n{}function {}({}) -> {} {}{{\n",
        words_for(&function.flags, &BEFORE_A_SYMBOL),
        word(&function.name)?,
        list(&entry.params, |param| word(param))?,
        function.result_count,
        words_for(&function.flags, &BEFORE_A_BODY),
    );
    for slot in &function.slots {
        text += &format!("    slot {}[{}]\n", word(&slot.name)?, slot.words);
    }
    text += &block(entry, &[])?;
    for other in others {
        text += &block(other, &other.params)?;
    }
    Ok(text + "}\n")
}

fn block(block: &Block, params: &[String]) -> Text {
    let params = in_brackets(list(params, |param| word(param))?);
    let mut text = format!("{}{params}:\n", word(&block.label)?);
    for each in &block.instructions {
        text += &line(&instruction(each)?, each.source.as_deref());
    }
    let last = &block.terminator;
    Ok(text + &line(&terminator(last)?, last.source.as_deref()))
}

fn line(code: &str, source: Option<&str>) -> String {
    match source {
        Some(source) => format!("    {code} ; {}\n", source.replace(['\n', '\r'], " ")),
        None => format!("    {code}\n"),
    }
}

fn instruction(instruction: &Instruction) -> Text {
    let mut text = list(&instruction.results, |result| word(result))?;
    if !text.is_empty() {
        text += " = ";
    }
    text += &word(&instruction.op)?;
    if let Some(assembly) = &instruction.text {
        text += &format!(" {}", escape::quote(assembly.bytes()));
    }
    match (instruction.op.as_str(), &instruction.args[..]) {
        ("call", [callee, arguments @ ..]) => {
            text += &format!(" {}({})", operand(callee)?, list(arguments, operand)?);
        }
        (_, args) => text += &format!(" {}", list(args, operand)?),
    }
    Ok(text)
}

fn terminator(terminator: &Terminator) -> Text {
    let edge = |edge: &Edge| {
        let label = match edge.case {
            Some(case) => format!("{case}: "),
            None if terminator.op == "switch" => "default: ".into(),
            None => String::new(),
        };
        let args = in_brackets(list(&edge.args, operand)?);
        Ok(format!("{label}{}{args}", word(&edge.to)?))
    };
    let args = list(&terminator.args, operand)?;
    let edges = list(&terminator.edges, edge)?;
    let comma = if args.is_empty() || edges.is_empty() {
        ""
    } else {
        ", "
    };
    Ok(format!("{} {args}{comma}{edges}", word(&terminator.op)?))
}
