//! The debugger's commands, and the words that name them.

#[derive(Clone, Copy, PartialEq)]
pub enum Motion {
    Instruction,
    /// To another line, in whatever function.
    Step,
    /// To another line, over any calls.
    Next,
    /// Out of the selected frame.
    Finish,
    Continue,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Command {
    Break,
    Watch,
    Delete,
    Run,
    Start,
    /// The flag is true for forwards.
    Move(Motion, bool),
    Backtrace,
    Frame,
    Up,
    Down,
    List,
    Print,
    Info,
    Examine,
    Disassemble,
    Set,
    Help,
    Quit,
}

struct Entry {
    command: Command,
    name: &'static str,
    short: &'static str,
    argument: &'static str,
    purpose: &'static str,
}

macro_rules! entries {
    ($(($command:expr, $name:literal, $short:literal, $argument:literal, $purpose:literal),)*) => {
        &[$(Entry {
            command: $command,
            name: $name,
            short: $short,
            argument: $argument,
            purpose: $purpose,
        }),*]
    };
}

/// A prefix means the first command that has it.
const COMMANDS: &[Entry] = entries![
    (
        Command::Break,
        "break",
        "b",
        "FILE:LINE | FUNCTION | *ADDRESS [if EXPR]",
        "stop there"
    ),
    (
        Command::Watch,
        "watch",
        "wa",
        "EXPR",
        "stop when it changes"
    ),
    (
        Command::Delete,
        "delete",
        "d",
        "[NUMBER...]",
        "remove breakpoints and watchpoints"
    ),
    (
        Command::Run,
        "run",
        "r",
        "[< FILE]",
        "run from the start, with input from the file"
    ),
    (
        Command::Move(Motion::Continue, true),
        "continue",
        "c",
        "",
        "run on"
    ),
    (
        Command::Move(Motion::Step, true),
        "step",
        "s",
        "[N]",
        "go to the next line, into calls"
    ),
    (
        Command::Move(Motion::Next, true),
        "next",
        "n",
        "[N]",
        "go to the next line, over calls"
    ),
    (
        Command::Move(Motion::Instruction, true),
        "stepi",
        "si",
        "[N]",
        "execute one instruction"
    ),
    (
        Command::Move(Motion::Finish, true),
        "finish",
        "fin",
        "",
        "run until this function returns"
    ),
    (
        Command::Start,
        "start",
        "sta",
        "[< FILE]",
        "run from the start to the first line"
    ),
    (
        Command::Move(Motion::Continue, false),
        "reverse-continue",
        "rc",
        "",
        "run backwards"
    ),
    (
        Command::Move(Motion::Step, false),
        "reverse-step",
        "rs",
        "[N]",
        "go back a line, into calls"
    ),
    (
        Command::Move(Motion::Next, false),
        "reverse-next",
        "rn",
        "[N]",
        "go back a line, over calls"
    ),
    (
        Command::Move(Motion::Instruction, false),
        "reverse-stepi",
        "rsi",
        "[N]",
        "undo one instruction"
    ),
    (
        Command::Move(Motion::Finish, false),
        "reverse-finish",
        "rfin",
        "",
        "go back to this function's call"
    ),
    (
        Command::Backtrace,
        "backtrace",
        "bt",
        "",
        "show the calls under way"
    ),
    (Command::Frame, "frame", "f", "[N]", "select one of them"),
    (Command::Up, "up", "u", "[N]", "select the caller"),
    (Command::Down, "down", "do", "[N]", "select the callee"),
    (
        Command::List,
        "list",
        "l",
        "[FILE:LINE | FUNCTION]",
        "show the source"
    ),
    (
        Command::Print,
        "print",
        "p",
        "[/d|u|x|o|t|c] EXPR",
        "show a value, such as total, p->next, a[i] or $r0"
    ),
    (
        Command::Info,
        "info",
        "i",
        "locals | args | registers | breakpoints",
        "show them all"
    ),
    (
        Command::Examine,
        "x",
        "x",
        "[/COUNT d|u|x|o|t|c|s|i] ADDRESS",
        "show memory"
    ),
    (
        Command::Disassemble,
        "disassemble",
        "disas",
        "[FUNCTION]",
        "show instructions"
    ),
    (
        Command::Set,
        "set",
        "set",
        "NAME = EXPR",
        "change a variable or a register"
    ),
    (
        Command::Help,
        "help",
        "h",
        "[COMMAND]",
        "show this; an empty line repeats a step"
    ),
    (Command::Quit, "quit", "q", "", "leave"),
];

pub fn find(word: &str) -> Option<Command> {
    let word = match word {
        "" => return None,
        "where" => "backtrace",
        "exit" => "quit",
        other => other,
    };
    let by_prefix = || COMMANDS.iter().find(|entry| entry.name.starts_with(word));
    COMMANDS
        .iter()
        .find(|entry| entry.short == word)
        .or_else(by_prefix)
        .map(|entry| entry.command)
}

pub fn takes_argument(command: Command) -> bool {
    COMMANDS
        .iter()
        .any(|entry| entry.command == command && !entry.argument.is_empty())
}

/// The line for one command, or for all of them.
pub fn help(wanted: Option<Command>) -> String {
    let line = |Entry {
                    name,
                    short,
                    argument,
                    purpose,
                    ..
                }: &Entry| {
        format!("{short:<6}{:<49}{purpose}\n", format!("{name} {argument}"))
    };
    COMMANDS
        .iter()
        .filter(|entry| wanted.is_none_or(|wanted| wanted == entry.command))
        .map(line)
        .collect()
}
