//! Makes up a program. Expressions have no side effects, so the order of evaluation never matters.
//!
//! This file has the C that every compiler takes, and `extensions` has the rest.

mod extensions;

use super::program::{
    BOOL, Call, Case, Definition, Expr, Flavour, Function, INT, Jumps, MEMBERS, Place, Program,
    Shape, Stmt, Style, Type, Variable,
};
use fastrand::Rng;

const ARITHMETIC: [&str; 14] = [
    "+", "+", "+", "-", "-", "*", "*", "/", "%", "&", "|", "^", "<<", ">>",
];
const COMPARISONS: [&str; 8] = ["<", "<", "<=", ">", ">=", "==", "!=", "<"];

struct Generator<'a> {
    random: &'a mut Rng,
    flavour: Flavour,
    /// The few types that this program uses, so that pointers often alias.
    types: Vec<Type>,
    visible: Vec<Variable>,
    functions: Vec<Function>,
    current: usize,
    cells: usize,
    in_loop: bool,
}

pub fn program(random: &mut Rng, flavour: Flavour) -> Program {
    let any_type = |random: &mut Rng| Type {
        bits: [8, 16, 16, 16, 16, 32, 32, 64][random.usize(..8)],
        is_unsigned: random.bool(),
    };
    let mut types = vec![INT, any_type(random), any_type(random)];
    if flavour == Flavour::C23 && random.bool() {
        types.push(BOOL);
    }
    let mut generator = Generator {
        random,
        flavour,
        types,
        visible: Vec::new(),
        functions: Vec::new(),
        current: 0,
        cells: 0,
        in_loop: false,
    };
    let mut globals: Vec<_> = generator
        .types
        .clone()
        .into_iter()
        .map(|ty| generator.define(ty, Shape::Scalar, true))
        .collect();
    globals.extend(generator.variables(true));
    let count = generator.random.usize(1..6);
    (0..count).for_each(|index| generator.declare_function(index + 1 == count));
    (0..count).for_each(|index| generator.define_function(index));
    Program {
        flavour,
        types: generator.types,
        globals,
        functions: generator.functions,
    }
}

impl Generator<'_> {
    fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())]
    }

    fn ty(&mut self) -> Type {
        self.pick(&self.types.clone())
    }

    /// Favours the variables declared last, such as loop counters.
    fn find(&mut self, wanted: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let fitting: Vec<Variable> = self.visible.iter().copied().filter(wanted).collect();
        let first = if self.chance(35) {
            fitting.len().saturating_sub(2)
        } else {
            0
        };
        self.random.choice(&fitting[first..]).copied()
    }

    fn allocate(&mut self, ty: Type, shape: Shape, is_global: bool) -> Variable {
        let variable = Variable {
            ty,
            shape,
            is_global,
            cell: self.cells,
        };
        self.cells += variable.cell_types().len();
        variable
    }

    fn define(&mut self, ty: Type, shape: Shape, is_global: bool) -> Definition {
        let variable = self.allocate(ty, shape, is_global);
        let values = match shape {
            Shape::Pointer if is_global => self
                .find(|it| it.shape == Shape::Scalar && it.ty == ty)
                .map(|it| Expr::Address(Place::Whole(it)))
                .into_iter()
                .collect(),
            Shape::Pointer => vec![self.pointer(ty, Some(variable))],
            _ => variable
                .cell_types()
                .iter()
                .map(|_| {
                    if is_global || shape != Shape::Scalar {
                        self.constant()
                    } else {
                        self.expression(1)
                    }
                })
                .collect(),
        };
        let definition = Definition {
            variable,
            values,
            style: Style::Plain,
        };
        let definition = if self.chance(30) {
            self.restyle(definition)
        } else {
            definition
        };
        self.visible.push(definition.variable);
        definition
    }

    fn variables(&mut self, is_global: bool) -> Vec<Definition> {
        let define = |_| {
            let (ty, array) = (self.ty(), Shape::Array(self.random.usize(1..18)));
            let is_scalar = self.chance(if is_global { 20 } else { 75 });
            let shape = if is_scalar {
                Shape::Scalar
            } else {
                self.pick(&[array, array, Shape::Struct, Shape::Pointer])
            };
            self.define(ty, shape, is_global)
        };
        (0..if is_global { 6 } else { 4 }).map(define).collect()
    }

    fn declare_function(&mut self, is_last: bool) {
        self.cells = 0;
        let mut parameters = vec![self.allocate(INT, Shape::Counter, false)];
        let mut result = self.ty();
        match self
            .functions
            .last()
            .map(|previous| (previous.parameters.clone(), previous.result))
        {
            _ if is_last => {}
            // Functions of one type can be called through the same pointer.
            Some(previous) if self.chance(40) => (parameters, result) = previous,
            _ => {
                for _ in 0..self.random.usize(..6) {
                    let (ty, shape) = (
                        self.ty(),
                        self.pick(&[Shape::Scalar, Shape::Scalar, Shape::Pointer]),
                    );
                    parameters.push(self.allocate(ty, shape, false));
                }
            }
        }
        let is_inlinable = self.chance(75);
        self.functions.push(Function {
            result,
            cells: parameters.len(),
            parameters,
            locals: Vec::new(),
            body: Vec::new(),
            is_inlinable,
        });
    }

    fn define_function(&mut self, index: usize) {
        self.visible.retain(|variable| variable.is_global);
        self.visible.extend(&self.functions[index].parameters);
        (self.current, self.cells) = (index, self.functions[index].cells);
        self.functions[index].locals = self.variables(false);
        let is_last = index + 1 == self.functions.len();
        let mut body = self.block(3, if is_last { 8 } else { 4 });
        if is_last {
            body.retain(|statement| !matches!(statement, Stmt::Return(_)));
            for callee in 0..index {
                let (target, call) = (self.visible[0], self.call(callee));
                body.insert(self.random.usize(..=body.len()), Stmt::Call(target, call));
            }
            body.extend(
                self.visible
                    .clone()
                    .into_iter()
                    .flat_map(every_cell)
                    .map(|place| Stmt::Print(Expr::Read(place))),
            );
        }
        body.push(Stmt::Return(self.expression(2)));
        (self.functions[index].body, self.functions[index].cells) = (body, self.cells);
    }

    fn constant(&mut self) -> Expr {
        let ty = self.ty().promoted();
        let near = self.pick(&[0, 128, 256, 1 << 15, 1 << 16, 1 << (ty.bits - 1)])
            + self.random.i128(-2..2);
        match self.random.u32(..10) {
            0..5 => Expr::Constant(INT, self.random.i128(0..12)),
            5 => Expr::Constant(ty, 1 << self.random.u32(..ty.bits)),
            6..9 => Expr::Constant(ty, ty.wrap(near)),
            _ => Expr::Constant(ty, ty.wrap(self.random.i128(..))),
        }
    }

    fn place_in(&mut self, variable: Variable) -> Place {
        match variable.shape {
            Shape::Array(_) | Shape::Varying { .. } => {
                let counter = self
                    .find(|it| it.shape == Shape::Counter)
                    .filter(|_| self.chance(60));
                let index = counter.map_or_else(|| self.expression(1), Expr::read);
                let index = if self.chance(20) {
                    Expr::binary(self.pick(&["+", "*"]), index, Expr::Constant(INT, 2))
                } else {
                    index
                };
                Place::Element(variable, index.into(), false.into())
            }
            Shape::Struct => Place::Member(variable, self.random.usize(..MEMBERS.len())),
            Shape::Pointer => Place::Pointee(variable),
            Shape::Scalar | Shape::Counter => Place::Whole(variable),
        }
    }

    /// An address of this type, of something that lasts as long as `holder`. An argument has none.
    fn pointer(&mut self, ty: Type, holder: Option<Variable>) -> Expr {
        let lasts = |it: &Variable| match holder {
            Some(holder) if holder.is_global => it.is_global,
            Some(_) => it.side().is_none(),
            None => true,
        };
        let fits = |it: &Variable| {
            it.ty == ty && lasts(it) && !matches!(it.shape, Shape::Struct | Shape::Counter)
        };
        let target = self.find(fits).expect("there is a global of each type");
        Expr::Address(self.place_in(target))
    }

    fn expression(&mut self, depth: u32) -> Expr {
        match self.random.u32(..if depth == 0 { 4 } else { 16 }) {
            0 => self.constant(),
            1..4 => {
                let variable = self
                    .find(|it| {
                        depth > 0
                            || !matches!(it.shape, Shape::Array(_) | Shape::Varying { .. })
                            || it.cell % 4 == 0
                    })
                    .expect("there are globals");
                Expr::Read(self.place_in(variable))
            }
            4 => Expr::Cast(
                Type {
                    bits: self.pick(&[8, 16, 16, 32]),
                    is_unsigned: self.random.bool(),
                },
                self.expression(depth - 1).into(),
            ),
            5 => self.condition(depth - 1),
            6 => Expr::Choice(
                [
                    self.condition(depth - 1),
                    self.expression(depth - 1),
                    self.expression(depth - 1),
                ]
                .into(),
            ),
            14.. => self.extended_expression(depth - 1),
            7..10 => Expr::binary(
                self.pick(&ARITHMETIC),
                self.expression(depth - 1),
                self.constant(),
            ),
            _ => Expr::binary(
                self.pick(&ARITHMETIC),
                self.expression(depth - 1),
                self.expression(depth - 1),
            ),
        }
    }

    fn condition(&mut self, depth: u32) -> Expr {
        match self.random.u32(..if depth == 0 { 7 } else { 10 }) {
            0 => Expr::Not(self.expression(depth).into()),
            1 => {
                let (value, bounds) = (self.expression(0), [self.constant(), self.constant()]);
                let [above, below] =
                    bounds.map(|bound| Expr::binary(self.pick(&COMPARISONS), value.clone(), bound));
                Expr::binary(self.pick(&["&&", "||"]), above, below)
            }
            2..7 => Expr::binary(
                self.pick(&COMPARISONS),
                self.expression(depth),
                self.expression(depth.min(1)),
            ),
            _ => Expr::binary(
                self.pick(&["&&", "||"]),
                self.condition(depth - 1),
                self.condition(depth - 1),
            ),
        }
    }

    fn block(&mut self, depth: u32, longest: usize) -> Vec<Stmt> {
        (0..self.random.usize(1..=longest))
            .map(|_| self.statement(depth))
            .collect()
    }

    fn call(&mut self, function: usize) -> Call {
        let parameters = self.functions[function].parameters.clone();
        let fuel = Expr::binary(
            "-",
            Expr::read(self.functions[self.current].parameters[0]),
            Expr::Constant(INT, (function >= self.current).into()),
        );
        let rest = parameters[1..].iter().map(|it| {
            if it.shape == Shape::Pointer {
                self.pointer(it.ty, None)
            } else if self.flavour == Flavour::OldStyle {
                // No prototype will convert it.
                Expr::Cast(it.ty, self.expression(1).into())
            } else {
                self.expression(1)
            }
        });
        let arguments = std::iter::once(fuel).chain(rest).collect();
        let signature = |it: &Function| {
            (
                it.result,
                it.parameters
                    .iter()
                    .map(|it| (it.ty, it.shape))
                    .collect::<Vec<_>>(),
            )
        };
        let twin = function.checked_sub(1).filter(|&other| {
            signature(&self.functions[other]) == signature(&self.functions[function])
        });
        Call {
            function,
            selector: twin
                .filter(|_| self.chance(60))
                .map(|other| (self.condition(0), other)),
            arguments,
        }
    }

    fn statement(&mut self, depth: u32) -> Stmt {
        if self.chance(18) {
            return self.extended_statement(depth);
        }
        let target = self
            .find(|it| it.shape != Shape::Counter)
            .expect("there are globals");
        match self.random.u32(..if depth == 0 { 12 } else { 21 }) {
            0 if target.shape == Shape::Pointer
                && (target.is_global
                    || self.functions[self.current]
                        .locals
                        .iter()
                        .any(|it| it.variable.cell == target.cell)) =>
            {
                Stmt::Assign(
                    Place::Whole(target),
                    self.pointer(target.ty, Some(target)),
                    false,
                )
            }
            0..3 if target.shape == Shape::Struct => Stmt::CopyStruct(
                target,
                self.find(|it| it.shape == Shape::Struct).unwrap_or(target),
            ),
            0..4 => Stmt::Assign(self.place_in(target), self.expression(2), false),
            4..8 => {
                let place = self.place_in(target);
                Stmt::Assign(
                    place.clone(),
                    Expr::binary(
                        self.pick(&ARITHMETIC),
                        Expr::Read(place),
                        self.expression(1),
                    ),
                    true,
                )
            }
            8 => Stmt::Print(self.expression(2)),
            9 | 10 => self.call_statement(),
            11 => self.conditional_jump(),
            12..15 => Stmt::If(
                self.condition(2),
                self.block(depth - 1, 3),
                if self.chance(50) {
                    self.block(depth - 1, 2)
                } else {
                    Vec::new()
                },
            ),
            15..19 => self.repetition(depth - 1),
            19 => self.switch(depth - 1),
            _ => {
                let (fuel, count) = (self.counter(INT), self.random.usize(2..5));
                Stmt::Maze(
                    fuel,
                    self.pick(&[
                        Jumps::Direct,
                        Jumps::Direct,
                        Jumps::Computed,
                        Jumps::ByTable,
                    ]),
                    (0..count)
                        .map(|_| {
                            (
                                self.block(depth - 1, 2),
                                self.condition(1),
                                self.random.usize(..count),
                            )
                        })
                        .collect(),
                )
            }
        }
    }

    fn conditional_jump(&mut self) -> Stmt {
        let scope = self.find(|it| it.side().is_some());
        let jump = if let Some(array) = scope.filter(|_| self.chance(35)) {
            Stmt::Leave(array)
        } else if !self.in_loop || self.chance(15) {
            Stmt::Return(self.expression(1))
        } else if self.chance(50) {
            Stmt::Break
        } else {
            Stmt::Continue
        };
        let is_last = self.current + 1 == self.functions.len() && matches!(jump, Stmt::Return(_));
        let then = if is_last { Vec::new() } else { vec![jump] };
        Stmt::If(self.condition(1), then, Vec::new())
    }

    fn call_statement(&mut self) -> Stmt {
        let is_last = self.current + 1 == self.functions.len();
        let callee = if self.chance(40) && !is_last {
            self.current
        } else {
            self.random.usize(..self.functions.len().max(2) - 1)
        };
        let (call, fuel) = (
            self.call(callee),
            Expr::read(self.functions[self.current].parameters[0]),
        );
        let statement = match self.find(|it| it.shape == Shape::Scalar) {
            Some(target) if is_last || self.chance(60) => Stmt::Call(target, call),
            _ => Stmt::ReturnCall(call, self.chance(50).then(|| fuel.clone())),
        };
        if callee < self.current {
            statement
        } else {
            Stmt::If(
                Expr::binary(">", fuel, Expr::Constant(INT, 0)),
                vec![statement],
                Vec::new(),
            )
        }
    }

    fn counter(&mut self, ty: Type) -> Variable {
        let counter = self.allocate(ty, Shape::Counter, false);
        self.functions[self.current].locals.push(Definition {
            variable: counter,
            values: vec![Expr::Constant(INT, 0)],
            style: Style::Plain,
        });
        counter
    }

    fn loop_body(&mut self, variable: Variable, depth: u32) -> Vec<Stmt> {
        let was_in_loop = std::mem::replace(&mut self.in_loop, true);
        self.visible.push(variable);
        let depth = if self.chance(50) { 0 } else { depth };
        let body = self.block(depth, 3);
        self.in_loop = was_in_loop;
        if variable.shape == Shape::Pointer || self.chance(70) {
            self.visible
                .retain(|it| it.is_global || it.cell != variable.cell);
        }
        body
    }

    fn repetition(&mut self, depth: u32) -> Stmt {
        if let Some(array) = self
            .find(|it| matches!(it.shape, Shape::Array(_)))
            .filter(|_| self.chance(20))
        {
            let pointer = self.allocate(array.ty, Shape::Pointer, false);
            return Stmt::Walk {
                pointer,
                array,
                body: self.loop_body(pointer, depth),
            };
        }
        let ty = if self.chance(60) { INT } else { self.ty() };
        let base = Expr::Constant(INT, self.pick(&[0, 0, 0, 0, -9, 32720, -32760]));
        let [low, high] = [0..3, 1..40].map(|range| {
            let offset = if self.chance(50) {
                Expr::Constant(INT, self.random.i128(range))
            } else {
                Expr::binary(
                    "&",
                    self.expression(0),
                    Expr::Constant(INT, range.end.min(15)),
                )
            };
            Expr::Cast(ty, Expr::binary("+", base.clone(), offset).into())
        });
        let (counter, stride) = (self.counter(ty), self.pick(&[1, 1, 1, 1, 2, 3, 4]));
        let (start, test, step) = match self.chance(70) {
            true => (
                low,
                Expr::binary(self.pick(&["<", "<", "<="]), Expr::read(counter), high),
                stride,
            ),
            false => (
                high,
                Expr::binary(self.pick(&[">", ">="]), Expr::read(counter), low),
                -stride,
            ),
        };
        Stmt::For {
            counter,
            start,
            test,
            step,
            body: self.loop_body(counter, depth),
        }
    }

    fn switch(&mut self, depth: u32) -> Stmt {
        let (first, stride, count) = (
            self.pick(&[0, 0, 2, -3]),
            self.pick(&[1, 1, 2, 37]),
            self.pick(&[2, 4, 8, 15]),
        );
        let mut cases: Vec<Option<Case>> = (0..count)
            .map(|index| Some(self.case(first + index * stride, stride)))
            .collect();
        cases.extend(self.chance(60).then_some(None));
        self.random.shuffle(&mut cases);
        let selector = Expr::binary(
            self.pick(&["&", "%", "+"]),
            self.expression(1),
            Expr::Constant(INT, self.pick(&[7, 15, 3])),
        );
        let arm = |case| {
            let mut body = self.block(if count > 4 { 0 } else { depth }, 1);
            body.extend(self.chance(70).then_some(Stmt::Break));
            (case, body)
        };
        Stmt::Switch(selector, cases.into_iter().map(arm).collect())
    }
}

fn every_cell(variable: Variable) -> Vec<Place> {
    let place = |index: usize| match variable.shape {
        Shape::Array(_) => Place::Element(
            variable,
            Expr::Constant(INT, index as i128).into(),
            false.into(),
        ),
        Shape::Struct => Place::Member(variable, index),
        Shape::Pointer => Place::Pointee(variable),
        _ => Place::Whole(variable),
    };
    (0..variable.cell_types().len()).map(place).collect()
}
