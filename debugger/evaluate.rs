//! Evaluates an expression by walking the compiler's typed tree.
//!
//! Every conversion is written out in that tree, and the compiler's own constant folding does the
//! arithmetic. So a result is the one that the program would get.

use super::state::{Binding, Debugger, Expression};
use super::value::{Place, Problem, Value, Words, size};
use crate::compiler::sema::constant::{self, representation};
use crate::compiler::sema::snippet::Subject;
use crate::compiler::sema::tree::{Definition, Expr, ExprKind, GlobalId, LocalId, Stmt, Store};
use crate::compiler::sema::types::{BitField, Integer, Kind, Type};
use crate::compiler::source::BinaryOp;
use crate::emulator::backtrace::Frame;
use crate::isa::r16::memory_map::CODE;
use crate::isa::{ADDRESSES, Architecture};
use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub type Evaluated = Result<Value, Problem>;

impl<'a> Debugger<'a> {
    pub(super) fn check(
        &mut self,
        text: &str,
        frame: &Frame<'a>,
    ) -> Result<Rc<Expression>, String> {
        let mut count = |debugger: &mut Self, text: &str| {
            let expression = debugger.check(text, frame)?;
            let value = debugger.run_expression(&expression, frame)?;
            let count = debugger.viewer().constant(&value)?.integer();
            count.ok_or("the count after `@` is an integer".into())
        };
        self.check_with(text, frame, &mut count)
            .map_err(Problem::message)
    }

    /// In the selected frame.
    pub(super) fn evaluate(&mut self, text: &str) -> Result<Value, String> {
        if let Some((name, source)) = self.as_definition(text) {
            let value = self.evaluate(source)?;
            let value = self.viewer().snapshot(&value);
            self.conveniences.insert(name.into(), value.clone());
            return Ok(value);
        }
        let frame = self.frame();
        let expression = self.check(text, &frame)?;
        match self.run_expression(&expression, &frame) {
            Err(Problem::OptimisedOut) => Ok(Value::optimised_out(expression.snippet.ty())),
            result => result.map_err(Problem::message),
        }
    }

    pub(super) fn run_expression(
        &mut self,
        expression: &Expression,
        frame: &Frame<'a>,
    ) -> Evaluated {
        let Subject::Value(expr) = &expression.snippet.subject else {
            return Err("that is a type, and has no value".into());
        };
        let mut evaluator = Evaluator {
            debugger: self,
            expression,
            frame,
            temporaries: FxHashMap::default(),
            previous: Vec::new(),
        };
        evaluator.evaluate(expr)
    }

    /// Assigns an expression, converted as C would, to a place that may have no name.
    pub(super) fn assign(&mut self, target: &Value, source: &str) -> Result<(), String> {
        const NAME: &str = "_target";
        self.check(source, &self.frame())?;
        // The compiler converts the value to the type of this stand-in.
        let stand_in = Value::optimised_out(&target.ty.unqualified());
        self.conveniences.insert(NAME.into(), stand_in);
        let value = self.evaluate(&format!("${NAME} = ({source})"));
        self.conveniences.remove(NAME);
        self.store(target, &value?).map_err(Problem::message)
    }

    /// `value` has the target's type.
    fn store(&mut self, target: &Value, value: &Value) -> Result<(), Problem> {
        let viewer = self.viewer();
        let words = match target.bits {
            Some(bits) => {
                let merged = merge(viewer.raw_bits(target)?, viewer.raw_bits(value)?, bits);
                (0..target.length())
                    .map(|it| (merged >> (16 * it)) as u16)
                    .collect()
            }
            None => self.known_words(value)?,
        };
        let (machine, first) = (
            &mut self.history.machine,
            words.first().copied().unwrap_or(0),
        );
        let length = words.len() * usize::from(machine.span(1));
        match target.place {
            Place::Register(register) => machine.set_register(register, first),
            Place::ProgramCounter => machine.set_pc(first),
            Place::Memory(..CODE) if machine.architecture() == Architecture::R16 => {
                return Err("the header is read-only".into());
            }
            Place::Memory(start) if usize::from(start) + length > ADDRESSES => {
                return Err("that runs past the end of memory".into());
            }
            Place::Memory(start) => {
                for (index, word) in words.into_iter().enumerate() {
                    machine.set_word(start + machine.span(index as u16), word);
                }
            }
            Place::Held(_) | Place::PointerInto(..) => {
                return Err("that is not in memory, so it cannot be changed".into());
            }
        }
        self.history.forget();
        Ok(())
    }
}

/// The words round a bit-field, with a new value in it.
fn merge(old: u128, new: u128, bits: BitField) -> u128 {
    let mask = ((1 << bits.width) - 1) << bits.shift;
    old & !mask | new << bits.shift & mask
}

struct Evaluator<'e, 'a> {
    debugger: &'e mut Debugger<'a>,
    expression: &'e Expression,
    frame: &'e Frame<'a>,
    /// The locals that the compiler has added.
    temporaries: FxHashMap<LocalId, Value>,
    /// What the targets of the compound assignments that are under way held.
    previous: Vec<Value>,
}

impl Evaluator<'_, '_> {
    fn evaluate(&mut self, expr: &Expr) -> Evaluated {
        let ty = &expr.ty;
        match &*expr.kind {
            ExprKind::Local(id) => self.local(*id),
            ExprKind::Global(id) => self.literal(*id),
            // A plain number is a machine address.
            ExprKind::Dereference(address) if address.ty.pointee().is_none() => {
                let address = self.constant(address)?.integer().unwrap_or(0);
                Ok(Value::new(ty.clone(), Place::Memory(address as u16)))
            }
            ExprKind::Dereference(pointer) => {
                let pointer = self.evaluate(pointer)?;
                self.debugger.viewer().target(&pointer)
            }
            ExprKind::Member {
                record,
                offset,
                bits,
            } => {
                let record = self.evaluate(record)?;
                Ok(self
                    .debugger
                    .viewer()
                    .part(&record, *offset as u16, ty, *bits))
            }
            ExprKind::CompoundLiteral(_, stores) => self.compound_literal(ty, stores),

            ExprKind::Integer(_) | ExprKind::Float(_) => Ok(Value::of_constant(expr)),
            ExprKind::Load(place) => {
                let place = self.evaluate(place)?;
                self.load(&place)
            }
            ExprKind::Address(place) => {
                let place = self.evaluate(place)?;
                self.address(place, ty)
            }
            ExprKind::Convert(inner) => self.convert(inner, ty),
            ExprKind::Negate(inner) => {
                let mut constant = self.constant(inner)?;
                if let ExprKind::Float(float) = &mut *constant.kind {
                    *float = -*float;
                }
                Ok(Value::of_constant(&constant))
            }
            ExprKind::Binary(op, a, b) => self.binary(*op, a, b, expr),
            ExprKind::Assign {
                target,
                value,
                reads_target,
                yields_previous,
            } => self.assign(target, value, *reads_target, *yields_previous),
            ExprKind::Previous => self.previous.last().cloned().ok_or(unsupported()),
            ExprKind::Conditional(condition, then, otherwise) => match self.truth(condition)? {
                true => self.evaluate(then),
                false => self.evaluate(otherwise),
            },
            ExprKind::Comma(first, second) => {
                self.evaluate(first)?;
                self.evaluate(second)
            }
            ExprKind::Call(callee, arguments) => {
                let callee = self.evaluate(callee)?;
                let function = self.debugger.viewer().target(&callee)?;
                let arguments = arguments.iter().map(|it| self.evaluate(it));
                let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
                self.debugger.call(&function, &arguments)
            }
            ExprKind::Statement(statement) => {
                self.statement(statement)?;
                Ok(void())
            }
            ExprKind::VariadicArguments => Err(unsupported()),
        }
    }

    /// The compiler makes these for its own temporaries.
    fn statement(&mut self, statement: &Stmt) -> Result<(), Problem> {
        match statement {
            Stmt::Block(list) => list.iter().try_for_each(|it| self.statement(it)),
            Stmt::Expression(expr) => self.evaluate(expr).map(drop),
            _ => Err(unsupported()),
        }
    }

    fn constant(&mut self, expr: &Expr) -> Result<Expr, Problem> {
        let value = self.evaluate(expr)?;
        self.debugger.viewer().constant(&value)
    }

    fn truth(&mut self, expr: &Expr) -> Result<bool, Problem> {
        let value = self.evaluate(expr)?;
        self.debugger.viewer().truth(&value)
    }

    fn local(&mut self, id: LocalId) -> Evaluated {
        match self.expression.bindings.get(id.index()) {
            Some(Binding::Variable(variable)) => Ok(self.debugger.variable(*variable, self.frame)),
            Some(Binding::Fixed(value)) => Ok(value.clone()),
            Some(Binding::Convenience(name)) => Ok(self.debugger.conveniences[name].clone()),
            Some(Binding::Repeated(first, ty)) => {
                let first = self.debugger.run_expression(first, self.frame)?;
                let address = first.address().filter(|_| first.bits.is_none());
                let address = address.ok_or("only what is in memory can come before `@`")?;
                Ok(Value::new(ty.clone(), Place::Memory(address)))
            }
            None => self.temporaries.get(&id).cloned().ok_or(unsupported()),
        }
    }

    /// Any other global is a function that the compiler has taken on trust.
    fn literal(&self, id: GlobalId) -> Evaluated {
        let global = &self.expression.snippet.unit.globals[id];
        let Definition::Object(words) = &global.definition else {
            let name = &global.name;
            let reason = "the compiler leaves out what is never called, or always inlined";
            return Err(format!("the image has no function `{name}`; {reason}").into());
        };
        let words = words.iter().map(|word| Some(word.offset)).collect();
        Ok(Value::new(global.ty.clone(), Place::Held(words)))
    }

    fn compound_literal(&mut self, ty: &Type, stores: &[Store]) -> Evaluated {
        let mut words = vec![0; size(ty).into()];
        for store in stores {
            let value = self.evaluate(&store.value)?;
            let own = words.iter_mut().skip(store.offset as usize);
            if let Some(bits) = store.bits {
                let field = merge(0, self.debugger.viewer().raw_bits(&value)?, bits);
                for (index, word) in own.take(u128::BITS as usize / 16).enumerate() {
                    *word |= (field >> (16 * index)) as u16;
                }
            } else {
                for (word, new) in own.zip(self.debugger.known_words(&value)?) {
                    *word = new;
                }
            }
        }
        let words: Words = words.into_iter().map(Some).collect();
        Ok(Value::new(ty.clone(), Place::Held(words)))
    }

    fn load(&self, place: &Value) -> Evaluated {
        let viewer = self.debugger.viewer();
        match place.bits {
            Some(_) => Ok(Value::of_constant(&viewer.constant(place)?)),
            None => Ok(viewer.snapshot(place)),
        }
    }

    fn address(&self, place: Value, pointer: &Type) -> Evaluated {
        match place.place {
            Place::Memory(address) => {
                let word = self.debugger.viewer().pointer_to(&place.ty, address);
                Ok(Value::word(pointer.clone(), word))
            }
            Place::Held(words) if place.ty.is_array() => {
                Ok(Value::new(pointer.clone(), Place::PointerInto(words, 0)))
            }
            _ => Err("that is not in memory, so it has no address".into()),
        }
    }

    fn convert(&mut self, inner: &Expr, to: &Type) -> Evaluated {
        let value = self.evaluate(inner)?;
        if to.is_void() {
            return Ok(void());
        } else if to.pointee().and(value.ty.pointee()).is_some() || !to.is_scalar() {
            return Ok(Value::new(to.clone(), value.place));
        }
        let converted = constant::converted(&self.debugger.viewer().constant(&value)?, to);
        let converted = Expr::new(converted.ok_or(unsupported())?, to.clone(), inner.span);
        Ok(Value::of_constant(&converted))
    }

    fn binary(&mut self, op: BinaryOp, a: &Expr, b: &Expr, whole: &Expr) -> Evaluated {
        if matches!(op, BinaryOp::LogicalAnd | BinaryOp::LogicalOr) {
            let deciding = op == BinaryOp::LogicalOr;
            let holds = if self.truth(a)? == deciding {
                deciding
            } else {
                self.truth(b)?
            };
            return Ok(Value::word(Integer::Int, holds.into()));
        }
        let (left, right) = (self.evaluate(a)?, self.constant(b)?);
        if let (Place::PointerInto(words, offset), BinaryOp::Add | BinaryOp::Sub) =
            (&left.place, op)
        {
            let moved = op.apply((*offset).into(), right.integer().unwrap_or(0));
            let place = Place::PointerInto(words.clone(), moved.unwrap_or(0) as u16);
            return Ok(Value::new(whole.ty.clone(), place));
        }
        let left = self.debugger.viewer().constant(&left)?;
        let result = match (
            constant::binary(op, &left, &right),
            representation(&whole.ty),
        ) {
            (Some(ExprKind::Integer(exact)), Some(ty)) => ExprKind::Integer(ty.wrap(exact)),
            (Some(float), _) => float,
            (None, _) if op.is_shift() => return Err("that shift's count is out of range".into()),
            (None, _) => return Err("division by zero".into()),
        };
        Ok(Value::of_constant(&Expr::new(
            result,
            whole.ty.clone(),
            whole.span,
        )))
    }

    fn assign(
        &mut self,
        target: &Expr,
        source: &Expr,
        reads: bool,
        yields_previous: bool,
    ) -> Evaluated {
        let bindings = &self.expression.bindings;
        let binding = match *target.kind {
            ExprKind::Local(id) if id.index() >= bindings.len() => {
                let value = self.evaluate(source)?;
                self.temporaries.insert(id, value.clone());
                return Ok(value);
            }
            ExprKind::Local(id) => bindings.get(id.index()),
            _ => None,
        };
        // The user must hear that nothing was changed.
        let loudly = |problem: Problem| Problem::Other(problem.message());
        let place = self.evaluate(target).map_err(loudly)?;
        if reads {
            self.previous.push(self.load(&place).map_err(loudly)?);
        }
        let value = self.evaluate(source).map_err(loudly)?;
        let previous = self.previous.pop_if(|_| reads);
        let stored = if let Some(Binding::Convenience(name)) = binding {
            self.debugger
                .conveniences
                .insert(name.clone(), value.clone());
            value
        } else {
            self.debugger.store(&place, &value).map_err(loudly)?;
            self.load(&place)?
        };
        Ok(previous.filter(|_| yields_previous).unwrap_or(stored))
    }
}

fn void() -> Value {
    Value::new(Kind::Void, Place::Held(Vec::new()))
}

fn unsupported() -> Problem {
    "the debugger cannot evaluate that".into()
}
