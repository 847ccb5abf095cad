//! Makes up the parts of a program that are from C99, C23 or GNU C.

use super::Generator;
use crate::random::program::{
    BOOL, Case, Definition, Expr, Flavour, INT, LONGEST_SIDE, Scope, Shape, Stmt, Storage, Style,
    Type,
};

const BIT_FUNCTIONS: [&str; 6] = ["clz", "ctz", "ffs", "popcount", "parity", "bswap"];
const STORAGES: [Storage; 5] = [
    Storage::Row,
    Storage::RowByTypedef,
    Storage::RowByAlloca,
    Storage::Square,
    Storage::SquareByPointer,
];

fn int(value: i128) -> Expr {
    Expr::Constant(INT, value)
}

impl Generator<'_> {
    /// Finds another way to write a definition, and changes its values to suit.
    pub(super) fn restyle(&mut self, mut definition: Definition) -> Definition {
        let Definition {
            variable,
            values,
            style,
        } = &mut definition;
        let is_c23 = self.flavour == Flavour::C23;
        match variable.shape {
            Shape::Pointer => {}
            _ if is_c23 && self.chance(25) => {
                values.fill(int(0));
                *style = Style::Empty;
            }
            Shape::Array(length) => {
                let start = self.random.usize(..length);
                values[..start].fill(self.constant());
                values[start..].fill(self.constant());
                *style = Style::Ranges(start);
            }
            // The first globals have to stay as they are, for pointers to point to.
            Shape::Scalar if is_c23 && !variable.is_global && self.chance(60) => {
                variable.shape = Shape::Counter;
                *values = vec![self.constant()];
                *style = self.pick(&[Style::Constexpr, Style::TypedEnum]);
            }
            Shape::Scalar => {
                let same = self.find(|it| it.shape == Shape::Scalar && it.ty == variable.ty);
                let inferred = Style::Inferred(if is_c23 { "auto" } else { "__auto_type" });
                *style = same
                    .filter(|_| self.chance(50))
                    .map_or(inferred, Style::TypeOf);
            }
            _ => {}
        }
        definition
    }

    /// A case that stops short of the next. It does not reach across zero, since the selector may be unsigned.
    pub(super) fn case(&mut self, first: i128, stride: i128) -> Case {
        let last = first + self.random.i128(0..stride);
        let is_range = self.chance(40) && (first < 0) == (last < 0);
        Case {
            first,
            last: if is_range { last } else { first },
        }
    }

    pub(super) fn extended_expression(&mut self, depth: u32) -> Expr {
        let mut pair = |depth| Box::new([self.expression(depth), self.expression(0)]);
        let (deep, shallow) = (pair(depth), pair(0));
        match self.random.u32(..12) {
            0 | 1 => Expr::Otherwise(deep),
            2 | 3 => Expr::Larger(shallow),
            4 => Expr::Chosen(self.random.usize(..2), deep),
            5 => Expr::Expected(self.expression(depth).into()),
            6..9 => self.bit_function(depth),
            _ => self.spelled(),
        }
    }

    fn bit_function(&mut self, depth: u32) -> Expr {
        let (name, ty) = (self.pick(&BIT_FUNCTIONS), self.ty().promoted().unsigned());
        let mut argument = self.expression(depth);
        // These two are undefined for zero.
        if matches!(name, "clz" | "ctz") {
            let bit = Expr::Constant(ty, 1 << self.random.u32(..ty.bits));
            argument = Expr::binary("|", argument, bit);
        }
        Expr::Bits(name, ty, argument.into())
    }

    /// A simple value, written in a roundabout way.
    fn spelled(&mut self) -> Expr {
        let array = self.find(|it| {
            it.side()
                .is_some_and(|(_, storage)| storage != Storage::RowByAlloca)
        });
        if let Some(array) = array
            && let Some((side, storage)) = array.side()
        {
            let star = if storage.is_square() { "*" } else { "" };
            let text = format!("((int)(sizeof {star}{array} / sizeof({})))", array.ty);
            return Expr::Spelled(text, Expr::read(side).into());
        }
        if self.flavour == Flavour::C23 && self.chance(70) {
            let value = self.random.i128(0..0x8000);
            let (text, value) = match self.random.u32(..3) {
                0 => (format!("0b{:b}'{:04b}", value / 16, value % 16), value),
                1 => (format!("0x{:x}'{:02x}", value / 256, value % 256), value),
                _ => ((value % 2 == 1).to_string(), value % 2),
            };
            return Expr::Spelled(text, int(value).into());
        }
        let (a, b): (Type, Type) = (self.ty(), self.ty());
        let text = format!("__builtin_types_compatible_p(const {a}, __typeof__(({b})0))");
        Expr::Spelled(text, int((a == b).into()).into())
    }

    pub(super) fn extended_statement(&mut self, depth: u32) -> Stmt {
        let target = self
            .find(|it| it.shape == Shape::Scalar && it.ty != BOOL)
            .expect("there is a global `int`");
        match (
            self.random.u32(..if depth == 0 { 4 } else { 16 }),
            self.find(|it| it.side().is_some()),
        ) {
            (0 | 1, Some(array)) => Stmt::Checksum(array),
            (0 | 2, _) => self.conditional_jump(),
            (1 | 3, _) => {
                let operands = [self.expression(1), self.expression(1)];
                Stmt::Overflow(self.pick(&["add", "sub", "mul"]), operands, target)
            }
            (4..8, _) => {
                let fuel = Expr::read(self.functions[self.current].parameters[0]);
                Stmt::AssignBlock {
                    target,
                    before: Expr::binary("+", fuel, int(self.random.i128(0..99))),
                    body: self.block_that_may_jump(depth - 1),
                    last: self.expression(1),
                }
            }
            _ => Stmt::Scope(self.scope(depth - 1)),
        }
    }

    fn block_that_may_jump(&mut self, depth: u32) -> Vec<Stmt> {
        let mut body = self.block(depth, 3);
        if self.chance(50) {
            let jump = self.conditional_jump();
            body.insert(self.random.usize(..=body.len()), jump);
        }
        body
    }

    fn scope(&mut self, depth: u32) -> Scope {
        let below_longest = Expr::binary("&", self.expression(0), int(LONGEST_SIDE as i128 - 1));
        let (side, first) = (Expr::binary("+", below_longest, int(1)), self.expression(0));
        let shape = Shape::Varying {
            side: self.counter(INT).cell,
            storage: self.pick(&STORAGES),
        };
        let ty = self.ty();
        let array = self.allocate(ty, shape, false);
        self.visible.push(array);
        let mut body = self.block_that_may_jump(depth);
        body.push(Stmt::Checksum(array));
        self.visible
            .retain(|it| it.is_global || it.cell != array.cell);
        Scope {
            array,
            side,
            first,
            body,
            repeats: self.chance(25).then(|| self.counter(INT)),
        }
    }
}
