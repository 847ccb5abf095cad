//! Writes a generated program as C.

use super::program::{
    BOOL, Call, Case, Definition, Expr, Flavour, Function, INT, Jumps, Place, Program, Scope,
    Shape, Stmt, Storage, Style, Type, Variable,
};
use std::fmt::{self, Display, Formatter};

fn list<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(separator)
}

fn block(statements: &[Stmt]) -> String {
    format!(
        "{{\n{}}}",
        list(statements, "\n")
            .lines()
            .map(|line| format!("    {line}\n"))
            .collect::<String>()
    )
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if *self == BOOL {
            return write!(f, "bool");
        }
        write!(
            f,
            "{}int{}_t",
            if self.is_unsigned { "u" } else { "" },
            self.bits
        )
    }
}

impl Display for Variable {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}{}", if self.is_global { "g" } else { "v" }, self.cell)
    }
}

impl Variable {
    fn declaration(self) -> String {
        match self.shape {
            Shape::Array(length) => format!("{} {self}[{length}]", self.ty),
            Shape::Struct => format!("struct record {self}"),
            Shape::Pointer => format!("{} *{self}", self.ty),
            _ => format!("{} {self}", self.ty),
        }
    }

    /// A varying array, as the functions for its type take it.
    fn as_arguments(self) -> String {
        match self.side().unwrap() {
            (side, storage) if storage.is_square() => format!("{side}, {side}, {self}"),
            (side, Storage::RowByAlloca) => format!("1, {side}, ({} (*)[{side}]){self}", self.ty),
            (side, _) => format!("1, {side}, &{self}"),
        }
    }
}

impl Display for Definition {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (variable, ty, first) = (self.variable, self.variable.ty, &self.values[0]);
        let declaration = variable.declaration();
        match self.style {
            Style::Plain => write!(f, "{declaration} = {{{}}};", list(&self.values, ", ")),
            Style::TypeOf(other) => write!(f, "typeof({other}) {variable} = {first};"),
            Style::Inferred(keyword) => write!(f, "{keyword} {variable} = ({ty}){first};"),
            Style::Constexpr => write!(f, "constexpr {declaration} = ({ty}){first};"),
            Style::TypedEnum => {
                write!(
                    f,
                    "enum : {ty} {{ {variable}_is = ({ty}){first} }} {variable} = {variable}_is;"
                )
            }
            Style::Empty => write!(f, "{declaration} = {{}};"),
            Style::Ranges(start) => {
                let (last, second) = (self.values.len() - 1, &self.values[start]);
                let ranges = format!("[0 ... {last}] = {first}, [{start} ... {last}] = {second}");
                write!(f, "{declaration} = {{{ranges}}};")
            }
        }
    }
}

impl Display for Case {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.first == self.last {
            true => write!(f, "case {}", self.first),
            false => write!(f, "case {} ... {}", self.first, self.last),
        }
    }
}

impl Display for Scope {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (array, ty) = (self.array, self.array.ty);
        let (side, storage) = array.side().unwrap();
        writeln!(f, "{{")?;
        if let Some(repeats) = self.repeats {
            writeln!(f, "{repeats} = 2; {array}_again:")?;
        }
        writeln!(f, "{side} = {};", self.side)?;
        match storage {
            Storage::Row => writeln!(f, "{ty} {array}[{side}];"),
            Storage::RowByTypedef => writeln!(f, "typedef {ty} row[{side}]; row {array};"),
            Storage::RowByAlloca => writeln!(
                f,
                "{ty} *{array} = __builtin_alloca({side} * sizeof({ty}));"
            ),
            Storage::Square => writeln!(f, "{ty} {array}[{side}][{side}];"),
            Storage::SquareByPointer => {
                writeln!(f, "{ty} rows[{side}][{side}], (*{array})[{side}] = rows;")
            }
        }?;
        writeln!(f, "fill_{ty}({}, {});", array.as_arguments(), self.first)?;
        writeln!(f, "{}", block(&self.body))?;
        if let Some(repeats) = self.repeats {
            writeln!(f, "if ({repeats}-- > 0) goto {array}_again;")?;
        }
        write!(f, "}} {array}_end:;")
    }
}

fn maze(
    f: &mut Formatter,
    fuel: Variable,
    jumps: Jumps,
    parts: &[(Vec<Stmt>, Expr, usize)],
) -> fmt::Result {
    writeln!(f, "{fuel} = 6;")?;
    if let Jumps::ByTable = jumps {
        let labels = (0..=parts.len()).map(|index| format!("&&{fuel}_{index}"));
        writeln!(
            f,
            "static void *const {fuel}_table[] = {{{}}};",
            list(labels, ", ")
        )?;
    }
    for (index, (body, condition, to)) in parts.iter().enumerate() {
        let (test, next) = (format!("{condition} && {fuel}-- > 0"), index + 1);
        writeln!(f, "{fuel}_{index}: {}", block(body))?;
        match jumps {
            Jumps::Direct => writeln!(f, "if ({test}) goto {fuel}_{to};"),
            Jumps::Computed => writeln!(f, "goto *({test} ? &&{fuel}_{to} : &&{fuel}_{next});"),
            Jumps::ByTable => writeln!(f, "goto *{fuel}_table[{test} ? {to} : {next}];"),
        }?;
    }
    write!(f, "{fuel}_{}:;", parts.len())
}

/// The name that a `__builtin_` function has for an argument of this type.
fn for_type(name: &str, ty: Type) -> String {
    match ty.bits {
        _ if name == "bswap" => format!("{name}{}", ty.bits),
        16 => name.into(),
        32 => format!("{name}l"),
        _ => format!("{name}ll"),
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Place::Whole(variable) => write!(f, "{variable}"),
            Place::Element(array, index, is_tamed) => match array.side() {
                Some((side, storage)) if storage.is_square() => {
                    let index = format!("(uint16_t){index}");
                    write!(f, "{array}[{index} / {side} % {side}][{index} % {side}]")
                }
                _ if !is_tamed.get() => write!(f, "{array}[{index}]"),
                Some((side, _)) => write!(f, "{array}[(uint16_t){index} % {side}]"),
                None => write!(
                    f,
                    "{array}[(uint16_t){index} % {}]",
                    array.cell_types().len()
                ),
            },
            Place::Member(record, index) => write!(f, "{record}.m{index}"),
            Place::Pointee(pointer) => write!(f, "(*{pointer})"),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Expr::Constant(INT, value @ 0..0x8000) => write!(f, "{value}"),
            Expr::Constant(ty, value) => write!(f, "(({ty}){:#x}u)", ty.unsigned().wrap(*value)),
            Expr::Read(place) => write!(f, "{place}"),
            Expr::Address(place) => write!(f, "&{place}"),
            Expr::Cast(ty, value) => write!(f, "(({ty}){value})"),
            Expr::Not(value) => write!(f, "(!{value})"),
            Expr::Choice(parts) => write!(f, "({} ? {} : {})", parts[0], parts[1], parts[2]),
            Expr::Otherwise(pair) => write!(f, "({} ?: {})", pair[0], pair[1]),
            Expr::Larger(pair) => {
                let [a, b] = &**pair;
                write!(
                    f,
                    "({{ __typeof__(+{a}) a = {a}; __auto_type b = +{b}; a > b ? a : b; }})"
                )
            }
            Expr::Chosen(index, pair) => write!(
                f,
                "__builtin_choose_expr(!{index}, {}, {})",
                pair[0], pair[1]
            ),
            Expr::Expected(value) => write!(f, "__builtin_expect({value}, 1)"),
            Expr::Bits(name, ty, value) => write!(f, "__builtin_{}({value})", for_type(name, *ty)),
            Expr::Spelled(text, _) => write!(f, "{text}"),
            Expr::Binary {
                op,
                operands,
                is_tamed,
            } => {
                let ([a, b], ty, unsigned) = (&**operands, self.ty(), self.ty().unsigned());
                match *op {
                    _ if !is_tamed.get() => write!(f, "({a} {op} {b})"),
                    "/" | "%" => write!(f, "({a} {op} (({b} & 0x3fff) + 1))"),
                    ">>" => write!(f, "({a} >> ({b} & {}))", ty.bits - 1),
                    "<<" => write!(f, "(({ty})(({unsigned}){a} << ({b} & {})))", ty.bits - 1),
                    _ => write!(f, "(({ty})(({unsigned}){a} {op} ({unsigned}){b}))"),
                }
            }
        }
    }
}

impl Display for Call {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match &self.selector {
            Some((selector, other)) => {
                write!(
                    f,
                    "({selector} ? f{other} : f{})({})",
                    self.function,
                    list(&self.arguments, ", ")
                )
            }
            None => write!(f, "f{}({})", self.function, list(&self.arguments, ", ")),
        }
    }
}

impl Display for Stmt {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Stmt::Assign(
                place,
                Expr::Binary {
                    op,
                    operands,
                    is_tamed,
                },
                true,
            ) if !is_tamed.get() => {
                write!(f, "{place} {op}= {};", operands[1])
            }
            Stmt::Assign(place, value, _) => write!(f, "{place} = {value};"),
            Stmt::CopyStruct(to, from) => write!(f, "{to} = same({from});"),
            Stmt::Print(value) => write!(
                f,
                "{}",
                list(
                    (0..value.ty().bits)
                        .step_by(16)
                        .map(|shift| format!("show({value} >> {shift});")),
                    " "
                )
            ),
            Stmt::Call(target, call) => write!(f, "{target} = {call};"),
            Stmt::If(condition, then, otherwise) => {
                write!(
                    f,
                    "if ({condition}) {} else {}",
                    block(then),
                    block(otherwise)
                )
            }
            Stmt::For {
                counter,
                start,
                test,
                step,
                body,
            } => {
                write!(
                    f,
                    "for ({counter} = {start}; {test}; {counter} += {step}) {}",
                    block(body)
                )
            }
            Stmt::Walk {
                pointer,
                array,
                body,
            } => {
                let (declaration, length) = (pointer.declaration(), array.cell_types().len());
                write!(
                    f,
                    "for ({declaration} = {array}; {pointer} < {array} + {length}; {pointer}++) {}",
                    block(body)
                )
            }
            Stmt::Switch(value, arms) => {
                writeln!(f, "switch ({value}) {{")?;
                for (case, body) in arms {
                    let label = case.map_or("default".into(), |case| case.to_string());
                    writeln!(f, "{label}: {}", block(body))?;
                }
                write!(f, "}}")
            }
            Stmt::Maze(fuel, jumps, parts) => maze(f, *fuel, *jumps, parts),
            Stmt::Scope(scope) => write!(f, "{scope}"),
            Stmt::Leave(array) => write!(f, "goto {array}_end;"),
            Stmt::Checksum(array) => write!(f, "show(sum_{}({}));", array.ty, array.as_arguments()),
            Stmt::AssignBlock {
                target,
                before,
                body,
                last,
            } => {
                write!(f, "{target} = {before} ^ ({{ {} {last}; }});", block(body))
            }
            Stmt::Overflow(verb, [a, b], result) => {
                write!(f, "show(__builtin_{verb}_overflow({a}, {b}, &{result}));")
            }
            Stmt::Break => write!(f, "break;"),
            Stmt::Continue => write!(f, "continue;"),
            Stmt::Return(value) => write!(f, "return {value};"),
            Stmt::ReturnCall(call, None) => write!(f, "return {call};"),
            Stmt::ReturnCall(call, Some(added)) => {
                write!(f, "return (uint16_t){call} + (uint16_t){added};")
            }
        }
    }
}

const PRELUDE: &str = "#include <stdint.h>
int putchar(int c);
struct record { int16_t m0; unsigned m1 : 3; signed m2 : 6; int32_t m3; uint8_t m4; uint16_t m5; };
static struct record same(struct record r) { return r; }
__attribute__((noinline)) static void show(uint16_t word) {
    for (int shift = 12; shift >= 0; shift -= 4) putchar(\"0123456789abcdef\"[word >> shift & 15]);
    putchar('\\n');
}";

/// Defines the two functions that take a varying array of a type.
const FOR_VARYING_ARRAYS: &str = "#define FUNCTIONS_FOR(T) \\
static void fill_##T(int rows, int side, T a[rows][side], uint16_t next) { \\
    for (int i = 0; i < rows; i++) for (int j = 0; j < side; j++) a[i][j] = next++; } \\
static uint16_t sum_##T(int rows, int side, T (*a)[side]) { uint16_t sum = 0; \\
    for (; rows--; a++) for (T *p = *a; p != a[1]; p++) sum = 3u * sum + (uint16_t)*p; \\
    return sum; }";

impl Flavour {
    fn flags(self) -> &'static str {
        match self {
            Flavour::Usual => "-std=gnu11",
            Flavour::OldStyle => "-std=gnu89",
            Flavour::C23 => "-std=gnu23",
            Flavour::Wrapping => "-fwrapv",
        }
    }
}

impl Function {
    /// What goes before the body, or else the semicolon.
    fn head(&self, index: usize, flavour: Flavour, is_definition: bool) -> String {
        let attribute = if self.is_inlinable {
            ""
        } else {
            "__attribute__((noinline)) "
        };
        let start = format!("{attribute}static {} f{index}", self.result);
        let declarations = self.parameters.iter().map(|it| it.declaration());
        if flavour != Flavour::OldStyle {
            return format!("{start}({})", list(declarations, ", "));
        } else if !is_definition {
            return format!("{start}()");
        }
        // The first parameter is left to be an `int`.
        let declared: String = declarations.skip(1).map(|it| it + "; ").collect();
        format!("{start}({}) {declared}", list(&self.parameters, ", "))
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "// flags: {}", self.flavour.flags())?;
        writeln!(f, "{PRELUDE}\n{FOR_VARYING_ARRAYS}")?;
        for (index, ty) in self.types.iter().enumerate() {
            if !self.types[..index].contains(ty) {
                writeln!(f, "FUNCTIONS_FOR({ty})")?;
            }
        }
        writeln!(f, "{}", list(&self.globals, "\n"))?;
        for (index, function) in self.functions.iter().enumerate() {
            writeln!(f, "{};", function.head(index, self.flavour, false))?;
        }
        for (index, function) in self.functions.iter().enumerate() {
            let head = function.head(index, self.flavour, true);
            let (locals, body) = (list(&function.locals, "\n"), block(&function.body));
            writeln!(f, "{head} {{\n{locals}\n{body}\n}}")?;
        }
        let last = self.functions.len() - 1;
        writeln!(f, "int main(void) {{ f{last}(3); return 0; }}")
    }
}
