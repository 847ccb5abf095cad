//! Works out what a generated program prints, from C's rules and with none of the compiler's code.

use super::program::{
    Call, Case, Definition, Expr, Flavour, LONG, Place, Program, Scope, Shape, Stmt, Storage, Type,
    Variable,
};
use std::cell::Cell;

const MOST_STEPS: usize = 6000;
/// What `alloca` gives lasts until its function returns, so many calls could fill the stack.
const MOST_ALLOCAS: usize = 60;

enum Stop {
    Break,
    Continue,
    Return(i128),
    /// To the end of the scope of the array at this cell.
    Leave(usize),
    /// An operation was undefined. It has been tamed, and the run must start again.
    Tamed,
    Unusable,
}

/// `None` if the program runs too long, or a loop counter overflows.
pub fn output(program: &Program) -> Option<String> {
    loop {
        let mut machine = Evaluator {
            program,
            memory: Vec::new(),
            frame: 0,
            steps: 0,
            allocas: 0,
            output: String::new(),
        };
        machine.memory.resize(
            program
                .globals
                .iter()
                .map(|global| global.variable.cell_types().len())
                .sum(),
            0,
        );
        match machine
            .initialise(&program.globals)
            .and_then(|()| machine.enter(program.functions.len() - 1, vec![3]))
        {
            Ok(_) => return Some(machine.output),
            Err(Stop::Tamed) => {}
            Err(_) => return None,
        }
    }
}

fn tame<T>(flag: &Cell<bool>) -> Result<T, Stop> {
    flag.set(true);
    Err(Stop::Tamed)
}

/// A pointer's value is the index of a cell.
struct Evaluator<'a> {
    program: &'a Program,
    memory: Vec<i128>,
    frame: usize,
    steps: usize,
    allocas: usize,
    output: String,
}

impl Evaluator<'_> {
    fn cell(&self, variable: Variable) -> usize {
        variable.cell + if variable.is_global { 0 } else { self.frame }
    }

    fn set(&mut self, variable: Variable, value: i128) {
        let cell = self.cell(variable);
        self.memory[cell] = if variable.shape == Shape::Pointer {
            value
        } else {
            variable.ty.wrap(value)
        };
    }

    fn initialise(&mut self, definitions: &[Definition]) -> Result<(), Stop> {
        for Definition {
            variable, values, ..
        } in definitions
        {
            for (index, (ty, value)) in variable.cell_types().into_iter().zip(values).enumerate() {
                self.set(
                    Variable {
                        ty,
                        cell: variable.cell + index,
                        ..*variable
                    },
                    self.value(value)?,
                );
            }
        }
        Ok(())
    }

    /// How many elements an array has just now.
    fn length(&self, array: Variable) -> usize {
        let Some((side, storage)) = array.side() else {
            return array.cell_types().len();
        };
        let side = self.memory[self.cell(side)] as usize;
        if storage.is_square() {
            side * side
        } else {
            side
        }
    }

    fn show(&mut self, word: i128) {
        self.output += &format!("{:04x}\n", word as u16);
    }

    fn address(&self, place: &Place) -> Result<usize, Stop> {
        Ok(match place {
            Place::Whole(variable) => self.cell(*variable),
            Place::Member(record, index) => self.cell(*record) + index,
            Place::Pointee(pointer) => self.memory[self.cell(*pointer)] as usize,
            Place::Element(array, index, is_tamed) => {
                match (self.value(index)?, self.length(*array)) {
                    (index, length) if is_tamed.get() => {
                        self.cell(*array) + usize::from(index as u16) % length
                    }
                    (index, length) if (0..length as i128).contains(&index) => {
                        self.cell(*array) + index as usize
                    }
                    _ => return tame(is_tamed),
                }
            }
        })
    }

    fn value(&self, expr: &Expr) -> Result<i128, Stop> {
        Ok(match expr {
            Expr::Constant(ty, value) => ty.wrap(*value),
            Expr::Read(place) => self.memory[self.address(place)?],
            Expr::Address(place) => self.address(place)? as i128,
            Expr::Cast(ty, value) => ty.wrap(self.value(value)?),
            Expr::Not(value) => (self.value(value)? == 0).into(),
            Expr::Choice(parts) => expr
                .ty()
                .wrap(self.value(&parts[if self.value(&parts[0])? != 0 { 1 } else { 2 }])?),
            Expr::Otherwise(pair) => expr.ty().wrap(match self.value(&pair[0])? {
                0 => self.value(&pair[1])?,
                first => first,
            }),
            Expr::Larger(pair) => {
                let (a, b) = (self.value(&pair[0])?, self.value(&pair[1])?);
                expr.ty().wrap(a).max(expr.ty().wrap(b))
            }
            Expr::Chosen(index, pair) => self.value(&pair[*index])?,
            Expr::Expected(value) => LONG.wrap(self.value(value)?),
            Expr::Bits(name, ty, value) => {
                bits(name, ty.bits, ty.wrap(self.value(value)?) as u64).into()
            }
            Expr::Spelled(_, meaning) => self.value(meaning)?,
            Expr::Binary {
                op: "&&", operands, ..
            } => (self.value(&operands[0])? != 0 && self.value(&operands[1])? != 0).into(),
            Expr::Binary {
                op: "||", operands, ..
            } => (self.value(&operands[0])? != 0 || self.value(&operands[1])? != 0).into(),
            Expr::Binary {
                op,
                operands,
                is_tamed,
            } => {
                let (a, b) = (self.value(&operands[0])?, self.value(&operands[1])?);
                let ty = if matches!(*op, "<<" | ">>") {
                    operands[0].ty()
                } else {
                    operands[0].ty().common(operands[1].ty())
                };
                let wraps = self.program.flavour == Flavour::Wrapping && "+-*".contains(op);
                arithmetic(op, ty, ty.wrap(a), b, wraps || is_tamed.get())
                    .map_or_else(|| tame(is_tamed), Ok)?
            }
        })
    }

    fn enter(&mut self, function: usize, arguments: Vec<i128>) -> Result<i128, Stop> {
        let (function, caller) = (&self.program.functions[function], self.frame);
        self.frame = self.memory.len();
        self.memory.resize(self.frame + function.cells, 0);
        function
            .parameters
            .iter()
            .zip(arguments)
            .for_each(|(&parameter, argument)| self.set(parameter, argument));
        let ending = self
            .initialise(&function.locals)
            .and_then(|()| self.block(&function.body));
        self.memory
            .truncate(std::mem::replace(&mut self.frame, caller));
        match ending {
            Err(Stop::Return(value)) => Ok(function.result.wrap(value)),
            other => other.and(Err(Stop::Unusable)),
        }
    }

    fn call(&mut self, call: &Call) -> Result<i128, Stop> {
        let function = match &call.selector {
            Some((selector, other)) if self.value(selector)? != 0 => *other,
            _ => call.function,
        };
        self.enter(
            function,
            call.arguments
                .iter()
                .map(|argument| self.value(argument))
                .collect::<Result<_, _>>()?,
        )
    }

    fn block(&mut self, statements: &[Stmt]) -> Result<(), Stop> {
        self.steps += 1 + statements.len();
        if self.steps > MOST_STEPS {
            Err(Stop::Unusable)
        } else {
            statements
                .iter()
                .try_for_each(|statement| self.statement(statement))
        }
    }

    /// Says whether the loop goes on.
    fn loop_body(&mut self, body: &[Stmt]) -> Result<bool, Stop> {
        match self.block(body) {
            Ok(()) | Err(Stop::Continue) => Ok(true),
            Err(Stop::Break) => Ok(false),
            Err(other) => Err(other),
        }
    }

    /// One pass through a scope, from before its declaration.
    fn scope_once(&mut self, scope: &Scope) -> Result<(), Stop> {
        let (side, storage) = scope.array.side().unwrap();
        self.allocas += usize::from(storage == Storage::RowByAlloca);
        if self.allocas > MOST_ALLOCAS {
            return Err(Stop::Unusable);
        }
        self.set(side, self.value(&scope.side)?);
        let (start, first) = (self.cell(scope.array), self.value(&scope.first)?);
        for index in 0..self.length(scope.array) {
            self.memory[start + index] = scope.array.ty.wrap((first + index as i128) & 0xFFFF);
        }
        self.block(&scope.body)
    }

    fn scope(&mut self, scope: &Scope) -> Result<(), Stop> {
        let passes = if scope.repeats.is_some() { 3 } else { 1 };
        for left in (0..passes).rev() {
            if let Some(repeats) = scope.repeats {
                self.set(repeats, left);
            }
            match self.scope_once(scope) {
                Err(Stop::Leave(cell)) if cell == scope.array.cell => break,
                other => other?,
            }
        }
        Ok(())
    }

    fn overflow(&mut self, verb: &str, [a, b]: &[Expr; 2], result: Variable) -> Result<(), Stop> {
        let (a, b) = (self.value(a)?, self.value(b)?);
        let (exact, is_huge) = match verb {
            "add" => a.overflowing_add(b),
            "sub" => a.overflowing_sub(b),
            _ => a.overflowing_mul(b),
        };
        self.set(result, exact);
        self.show((is_huge || result.ty.wrap(exact) != exact).into());
        Ok(())
    }

    fn statement(&mut self, statement: &Stmt) -> Result<(), Stop> {
        match statement {
            Stmt::Assign(Place::Whole(variable), value, _) => {
                self.set(*variable, self.value(value)?)
            }
            Stmt::Assign(place, value, _) => {
                let cell = self.address(place)?;
                self.memory[cell] = place.ty().wrap(self.value(value)?);
            }
            Stmt::CopyStruct(to, from) => {
                let (to, start) = (self.cell(*to), self.cell(*from));
                self.memory
                    .copy_within(start..start + from.cell_types().len(), to);
            }
            Stmt::Print(expr) => {
                let value = self.value(expr)?;
                (0..expr.ty().bits)
                    .step_by(16)
                    .for_each(|shift| self.show(value >> shift));
            }
            Stmt::Call(target, call) => self.call(call).map(|result| self.set(*target, result))?,
            Stmt::If(condition, then, otherwise) => self.block(if self.value(condition)? != 0 {
                then
            } else {
                otherwise
            })?,
            Stmt::For {
                counter,
                start,
                test,
                step,
                body,
            } => {
                self.set(*counter, self.value(start)?);
                while self.value(test)? != 0 && self.loop_body(body)? {
                    let next = self.memory[self.cell(*counter)] + step;
                    if counter.ty.wrap(next) != next
                        && !counter.ty.promoted().is_unsigned
                        && counter.ty.bits >= 16
                        && self.program.flavour != Flavour::Wrapping
                    {
                        return Err(Stop::Unusable);
                    }
                    self.set(*counter, next);
                }
            }
            Stmt::Walk {
                pointer,
                array,
                body,
            } => {
                for index in 0..array.cell_types().len() {
                    self.set(*pointer, (self.cell(*array) + index) as i128);
                    if !self.loop_body(body)? {
                        break;
                    }
                }
            }
            Stmt::Switch(selector, arms) => {
                let value = self.value(selector)?;
                let ty = selector.ty();
                let holds =
                    |case: Case| (ty.wrap(case.first)..=ty.wrap(case.last)).contains(&value);
                let matching = arms.iter().position(|(case, _)| case.is_some_and(holds));
                let first = matching
                    .or(arms.iter().position(|(case, _)| case.is_none()))
                    .unwrap_or(arms.len());
                match arms[first..]
                    .iter()
                    .try_for_each(|(_, body)| self.block(body))
                {
                    Err(Stop::Break) => {}
                    other => other?,
                }
            }
            Stmt::Maze(fuel, _, parts) => {
                let (mut next, mut left) = (0, 6);
                self.set(*fuel, left);
                while let Some((body, condition, to)) = parts.get(next) {
                    self.block(body)?;
                    let jumps = self.value(condition)? != 0;
                    next = if jumps && left > 0 { *to } else { next + 1 };
                    left -= i128::from(jumps);
                    self.set(*fuel, left);
                }
            }
            Stmt::Scope(scope) => self.scope(scope)?,
            Stmt::Leave(array) => return Err(Stop::Leave(array.cell)),
            Stmt::Checksum(array) => {
                let elements = &self.memory[self.cell(*array)..][..self.length(*array)];
                self.show(
                    elements
                        .iter()
                        .fold(0, |sum, element| (3 * sum + element) & 0xFFFF),
                );
            }
            Stmt::AssignBlock {
                target,
                before,
                body,
                last,
            } => {
                self.block(body)?;
                let value = self.value(before)? ^ self.value(last)?;
                self.set(*target, before.ty().common(last.ty()).wrap(value));
            }
            Stmt::Overflow(verb, operands, result) => self.overflow(verb, operands, *result)?,
            Stmt::Break => return Err(Stop::Break),
            Stmt::Continue => return Err(Stop::Continue),
            Stmt::Return(value) => return Err(Stop::Return(self.value(value)?)),
            Stmt::ReturnCall(call, None) => return Err(Stop::Return(self.call(call)?)),
            Stmt::ReturnCall(call, Some(added)) => {
                return Err(Stop::Return(
                    (self.call(call)? + self.value(added)?) & 0xFFFF,
                ));
            }
        }
        Ok(())
    }
}

/// What a `__builtin_` function gives for a value of this width.
fn bits(name: &str, width: u32, value: u64) -> u64 {
    match name {
        "clz" => (value.leading_zeros() - (u64::BITS - width)).into(),
        "ctz" => value.trailing_zeros().into(),
        "ffs" if value == 0 => 0,
        "ffs" => (value.trailing_zeros() + 1).into(),
        "popcount" => value.count_ones().into(),
        "parity" => (value.count_ones() % 2).into(),
        _ => value.swap_bytes() >> (u64::BITS - width),
    }
}

/// `None` where C leaves the result undefined.
fn arithmetic(op: &str, ty: Type, a: i128, b: i128, is_tamed: bool) -> Option<i128> {
    let b = match op {
        "<<" | ">>" => Some(if is_tamed {
            b & i128::from(ty.bits - 1)
        } else {
            b
        })
        .filter(|places| (0..ty.bits.into()).contains(places))?,
        "/" | "%" if is_tamed => (b & 0x3FFF) + 1,
        _ => ty.wrap(b),
    };
    let exact = match op {
        "+" => a + b,
        "-" => a - b,
        "*" => a.wrapping_mul(b),
        "/" => a.checked_div(b)?,
        "%" => a
            .checked_div(b)
            .filter(|&quotient| ty.wrap(quotient) == quotient)
            .map(|_| a % b)?,
        "<<" if a < 0 && !is_tamed => return None,
        "<<" => a << b,
        ">>" => a >> b,
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        "<" => (a < b).into(),
        "<=" => (a <= b).into(),
        ">" => (a > b).into(),
        ">=" => (a >= b).into(),
        "==" => (a == b).into(),
        _ => (a != b).into(),
    };
    (is_tamed || ty.is_unsigned || ty.wrap(exact) == exact).then(|| ty.wrap(exact))
}
