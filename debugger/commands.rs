//! The debugger's commands, and the words that name them.

use super::motion::{Direction, Motion};
use super::state::Access;

#[derive(Clone, Copy, PartialEq)]
pub enum Command {
    Break,
    TemporaryBreak,
    Watch(Access),
    Delete,
    Clear,
    Enable(bool),
    Condition,
    Ignore,
    Run,
    Start,
    Move(Motion, Direction),
    Until,
    Advance,
    Backtrace,
    Frame,
    Up,
    Down,
    List,
    Print,
    Call,
    Set,
    Type { is_in_full: bool },
    Display,
    Undisplay,
    Info,
    Examine,
    Disassemble,
    Help,
    Quit,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Topic {
    Locals,
    Arguments,
    Registers,
    Breakpoints,
    Watchpoints,
    Line,
    Display,
}

/// What may follow `info`. A prefix means the first that has it.
pub const TOPICS: [(&str, Topic); 7] = [
    ("locals", Topic::Locals),
    ("args", Topic::Arguments),
    ("registers", Topic::Registers),
    ("breakpoints", Topic::Breakpoints),
    ("watchpoints", Topic::Watchpoints),
    ("line", Topic::Line),
    ("display", Topic::Display),
];

struct Entry {
    command: Command,
    short: &'static str,
    name: &'static str,
    argument: &'static str,
    purpose: &'static str,
}

macro_rules! entries {
    ($($command:expr => $short:literal $name:literal $argument:literal $purpose:literal;)*) => {{
        use {Command::*, Direction::*, Motion::{Continue, Finish, Instruction, Next, NextInstruction, Step}};
        &[$(Entry {
            command: $command,
            short: $short,
            name: $name,
            argument: $argument,
            purpose: $purpose,
        }),*]
    }};
}

/// A prefix means the first command that has it.
const COMMANDS: &[Entry] = entries! {
    Break => "b" "break" "[LOCATION] [if EXPR]" "stop at FILE:LINE, FUNCTION or *ADDRESS";
    Watch(Access::Change) => "wa" "watch" "EXPR [if EXPR]" "stop when it changes";
    Delete => "d" "delete" "[NUMBER...]" "remove breakpoints and watchpoints";
    Run => "r" "run" "[ARGUMENT...] [< FILE]" "run from the start, with input from the file";
    Move(Continue, Forwards) => "c" "continue" "[N]" "run on, to the Nth stop at this breakpoint";
    Move(Step, Forwards) => "s" "step" "[N]" "go to the next line, into calls";
    Move(Next, Forwards) => "n" "next" "[N]" "go to the next line, over calls";
    Move(Instruction, Forwards) => "si" "stepi" "[N]" "execute one instruction";
    Move(NextInstruction, Forwards) => "ni" "nexti" "[N]" "the same, over a call";
    Move(Finish, Forwards) => "fin" "finish" "" "run until this function returns";
    Start => "sta" "start" "[ARGUMENT...] [< FILE]" "run from the start to the first line";
    Move(Continue, Backwards) => "rc" "reverse-continue" "" "run backwards";
    Move(Step, Backwards) => "rs" "reverse-step" "[N]" "go back a line, into calls";
    Move(Next, Backwards) => "rn" "reverse-next" "[N]" "go back a line, over calls";
    Move(Instruction, Backwards) => "rsi" "reverse-stepi" "[N]" "undo one instruction";
    Move(NextInstruction, Backwards) => "rni" "reverse-nexti" "[N]" "the same, over a call";
    Move(Finish, Backwards) => "rfin" "reverse-finish" "" "go back to this function's call";
    Backtrace => "bt" "backtrace" "[full] [N]" "show the calls under way";
    Frame => "f" "frame" "[N]" "select one of them";
    Up => "up" "up" "[N]" "select the caller";
    Down => "do" "down" "[N]" "select the callee";
    List => "l" "list" "[FILE:LINE | FUNCTION]" "show the source";
    Print => "p" "print" "[/FORMAT] EXPR" "show a value, such as p->next, a[0]@n, f(2), $1 or $r0";
    Info => "i" "info" "TOPIC" "show locals, args, registers, breakpoints, display or line";
    Examine => "x" "x" "[/COUNT FORMAT SIZE] [ADDRESS]" "show memory";
    Disassemble => "disas" "disassemble" "[FUNCTION]" "show instructions";
    Set => "set" "set" "PLACE = EXPR" "change a variable, a register or a $name of your own";
    Call => "cal" "call" "EXPR" "the same as print, but silent if there is no value";
    Type { is_in_full: false } => "wha" "whatis" "EXPR | TYPE" "name its type";
    Type { is_in_full: true } => "pt" "ptype" "EXPR | TYPE" "the same, with the members";
    Display => "disp" "display" "[/FORMAT] [EXPR]" "show it at every stop";
    Until => "u" "until" "[LOCATION]" "go on past a loop, or to there in this call";
    Advance => "adv" "advance" "LOCATION" "go to there, or until this function returns";
    Undisplay => "und" "undisplay" "[NUMBER...]" "stop showing them";
    TemporaryBreak => "tb" "tbreak" "[LOCATION] [if EXPR]" "stop there once";
    Watch(Access::Read) => "rw" "rwatch" "EXPR [if EXPR]" "stop when it is read";
    Watch(Access::Any) => "aw" "awatch" "EXPR [if EXPR]" "stop when it is read or written";
    Clear => "cl" "clear" "[LOCATION]" "remove the breakpoints there";
    Enable(false) => "dis" "disable" "[NUMBER...]" "turn breakpoints and watchpoints off";
    Enable(true) => "en" "enable" "[NUMBER...]" "turn them on again";
    Condition => "cond" "condition" "NUMBER [EXPR]" "change or remove one's condition";
    Ignore => "ig" "ignore" "NUMBER COUNT" "let one pass so many times";
    Help => "h" "help" "[COMMAND]" "show this; an empty line repeats a step";
    Quit => "q" "quit" "" "leave";
};

pub fn find(word: &str) -> Option<Command> {
    let word = match word {
        "" => return None,
        "where" => "backtrace",
        "exit" => "quit",
        other => other,
    };
    let by_prefix = || COMMANDS.iter().find(|entry| entry.name.starts_with(word));
    let by_short_name = COMMANDS.iter().find(|entry| entry.short == word);
    by_short_name.or_else(by_prefix).map(|entry| entry.command)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().map(|entry| entry.name)
}

pub fn takes_argument(command: Command) -> bool {
    COMMANDS
        .iter()
        .any(|entry| entry.command == command && !entry.argument.is_empty())
}

/// The line for one command, or for all of them.
pub fn help(wanted: Option<Command>) -> String {
    let mut text = String::new();
    for entry in COMMANDS
        .iter()
        .filter(|it| wanted.is_none_or(|wanted| wanted == it.command))
    {
        let usage = format!("{} {}", entry.name, entry.argument);
        text += &format!("{:<6}{usage:<34}{}\n", entry.short, entry.purpose);
    }
    text
}
