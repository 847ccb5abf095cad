//! What one floating-point operation costs: the instructions of a loop that does it, less those of
//! the same loop without it.

use crate::code::Fallible;
use r16c::{Devices, Machine, Options, Source, Stop, compile};

/// The operands step evenly from 0.4 to 7.43.
const CALLS: u64 = 20;

/// `F` adds the suffix that a function has for the type.
const OPERATIONS: [(&str, &str); 10] = [
    ("`+`", "x + y"),
    ("`*`", "x * y"),
    ("`/`", "x / y"),
    ("`sqrt`", "F(sqrt)(x)"),
    ("`sin`", "F(sin)(x)"),
    ("`exp`", "F(exp)(x)"),
    ("`log`", "F(log)(x)"),
    ("`atan`", "F(atan)(x)"),
    ("`pow`", "F(pow)(x, y)"),
    ("`%e`", "(sprintf(text, \"%e\", x), x)"),
];

/// Each type, with its functions' names.
const TYPES: [(&str, &str); 2] = [("float", "name##f"), ("double", "name")];

fn instructions(real: &str, function: &str, expression: &str) -> Fallible<u64> {
    let operands: Vec<String> = (0..CALLS)
        .map(|index| format!("{:.2}", 0.4 + 0.37 * index as f64))
        .collect();
    let operands = operands.join(", ");
    let text = format!(
        "#include <math.h>
         #include <stdio.h>
         #define F(name) {function}
         volatile {real} operands[] = {{{operands}}}, result;
         char text[20];
         int main(void) {{
             for (volatile int i = 0; i < {CALLS}; i++) {{
                 {real} x = operands[i], y = operands[{CALLS} - 1 - i];
                 result = {expression};
             }}
         }}"
    );
    let image = compile(&[Source::new("calls.rc", text)], &Options::default())?.image;
    let mut machine = Machine::new(&image);
    let stop = machine.run(&mut Devices::new(std::io::empty(), std::io::sink()), None);
    match stop {
        Stop::Halted(0) => Ok(machine.instructions()),
        _ => Err(format!("`{expression}` did not run to its end").into()),
    }
}

pub fn floating_point() -> Fallible<()> {
    let headings = OPERATIONS.map(|(heading, _)| heading).join(" | ");
    println!("| | {headings} |\n|---|{}", "--:|".repeat(OPERATIONS.len()));
    for (real, function) in TYPES {
        let overhead = instructions(real, function, "x")?;
        print!("| `{real}` |");
        for (_, expression) in OPERATIONS {
            let total = instructions(real, function, expression)?;
            print!(" {} |", (total - overhead) / CALLS);
        }
        println!();
    }
    println!();
    Ok(())
}
