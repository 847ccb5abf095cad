//! The steps of the shadow for each instruction and each mark.

use super::tables::shadow_symbol;
use super::writer::{LastSent, Writer, register};
use crate::compiler::ir::{self, BinOp, Function, Inst, Mark, Op};
use crate::compiler::source::BinaryOp;
use crate::isa::shadow::{
    Arithmetic, Callee, DeclarationKind, Operand, Operator, Purpose, Routine, Sign, Step,
};

impl Writer<'_, '_> {
    /// Adds the instruction to the block, with whatever the shadow needs before and after it.
    pub fn instruction(&mut self, inst: Inst) {
        self.origin = inst.origin;
        if inst.calls_out() {
            return self.call(inst);
        }
        let local_word = inst.address().and_then(|it| self.local_word(it));
        let step = match (local_word, inst.stored()) {
            (Some(to), Some(stored)) => Some(Step::Copy {
                to,
                from: self.operand(stored),
            }),
            (Some(from), None) if self.sends_locals => {
                let result = inst.result();
                self.insts.push(inst);
                return self.receive_copy(result.into(), register(result), from);
            }
            (Some(from), None) => Some(Step::Copy {
                to: register(inst.result()),
                from: Operand::Register(from),
            }),
            (None, _) => self.step_for(&inst),
        };
        if let Some(step) = step {
            self.step(step);
        }

        self.insts.push(inst.clone());
        match inst.op {
            Op::Load { .. } if local_word.is_some() => {}
            Op::Load { .. } | Op::Input | Op::DiskRead | Op::StackPointer => {
                self.receive(inst.result().into(), register(inst.result()));
            }
            // A report must not come before what the program wrote.
            Op::Output | Op::DiskWrite => self.last_sent = LastSent::Unknown,
            _ => {}
        }
    }

    fn step_for(&mut self, inst: &Inst) -> Option<Step> {
        if let Op::Mark(mark) = inst.op {
            return self.step_for_mark(mark, inst);
        }
        let args = self.operands(&inst.args);
        let to = || register(inst.result());
        Some(match inst.op {
            Op::Copy => Step::Copy {
                to: to(),
                from: args[0],
            },
            Op::ToPointer => Step::ToPointer {
                to: to(),
                from: args[0],
            },
            Op::Binary { op, .. } => Step::Binary {
                to: to(),
                operator: operator(op),
                left: args[0],
                right: args[1],
            },
            Op::Load { .. } => Step::Load {
                to: to(),
                address: args[0],
            },
            Op::Store { .. } => Step::Store {
                address: args[0],
                value: args[1],
            },
            Op::Output => Step::Use(args[0], Purpose::Output),
            // This only clears the register, for the word that the machine sends.
            Op::Input | Op::DiskRead | Op::StackPointer => Step::Copy {
                to: to(),
                from: Operand::Number(0),
            },
            _ => return None,
        })
    }

    fn step_for_mark(&mut self, mark: Mark, inst: &Inst) -> Option<Step> {
        let args = self.operands(&inst.args);
        let to = || register(inst.result());
        let arithmetic = |operation, left_words: u8| {
            let (left, right) = args.split_at(left_words.into());
            Step::CheckArithmetic {
                operation,
                left: left.into(),
                right: right.into(),
            }
        };
        Some(match mark {
            Mark::Enter(_) if self.shadow.scopes.len() == 1 => return None,
            Mark::Enter(scope) => Step::Enter(self.locals.scopes[scope]),
            Mark::VariableArray => {
                let local = self.locals.made[inst.args[0].slot()?];
                let (address, words) = (args[1], args[2]);
                self.step(Step::Make {
                    local,
                    address,
                    words,
                });
                // From here on, the address points to the new object.
                Step::Copy {
                    to: register(inst.args[1].value()?),
                    from: Operand::Register(self.shadow.locals[local.index()].register),
                }
            }
            Mark::Arguments => Step::Make {
                local: self.locals.made[inst.args[0].slot()?],
                address: args[0],
                words: args[1],
            },
            Mark::Protect { is_read_only } => Step::Protect {
                object: args[0],
                is_read_only,
            },
            Mark::Narrow => Step::Narrow {
                to: to(),
                pointer: args[0],
                words: args[1],
            },
            Mark::Widen => Step::Widen {
                to: to(),
                pointer: args[0],
            },
            Mark::Index { stride } => Step::CheckIndex {
                pointer: args[0],
                stride,
                index: args[1..].into(),
            },
            Mark::Overflow { op, left_words } => arithmetic(overflowing(op)?, left_words),
            Mark::ShiftCount {
                is_signed,
                left_words,
            } => match inst.args[usize::from(left_words)..] {
                [ir::Operand::Const(count)] if count < 16 * u16::from(left_words) => return None,
                _ => arithmetic(Arithmetic::ShiftCount(sign(is_signed)), left_words),
            },
            Mark::Conversion { bits, is_signed } => Step::CheckConversion {
                float: args,
                bits,
                sign: sign(is_signed),
            },
            Mark::MissingResult => {
                let name = self.tables.source(self.symbol)?.name.to_string();
                let site = self.tables.site(self.origin.span, self.symbol);
                let kind = DeclarationKind::MissingResult(name);
                Step::Copy {
                    to: to(),
                    from: Operand::Unset(self.tables.declare(kind, 0, site)),
                }
            }
        })
    }

    fn call(&mut self, inst: Inst) {
        let (callee, routine) = match (inst.callee(), &inst.op) {
            (Some(symbol), _) => (
                Callee::Direct(shadow_symbol(symbol)),
                self.tables.routine(symbol),
            ),
            (None, Op::Call) => (
                Callee::Pointer(self.operand(inst.args[0])),
                Routine::Foreign,
            ),
            (None, _) => (Callee::Foreign, Routine::Foreign),
        };
        let arguments = match inst.op {
            Op::Call => self.operands(inst.call_arguments()),
            _ => Box::default(),
        };
        let results = inst.results.clone();
        let call = self.step(Step::Call {
            callee,
            arguments,
            results: results.iter().copied().map(register).collect(),
        });
        self.insts.push(inst);
        self.last_sent = LastSent::Unknown;
        if matches!(routine, Routine::Shadowed(_)) {
            return;
        }
        // Foreign code may call C, so a tick has to tell that from its return.
        if routine == Routine::Foreign {
            self.tick();
        }
        for result in results {
            self.receive(result.into(), register(result));
        }
        if routine != Routine::Trusted {
            self.step(Step::AfterCall(call));
        }
    }
}

/// A pass may act on a promise before the sanitiser has seen it broken, so those go too.
pub fn remove_marks_and_promises(function: &mut Function) {
    for block in function.blocks.values_mut() {
        let is_only_mark = |inst: &Inst| matches!(inst.op, Op::Mark(_)) && inst.results.is_empty();
        block.insts.retain(|inst| !is_only_mark(inst));
    }
    for inst in function.insts_mut() {
        inst.member = None;
        match &mut inst.op {
            Op::Mark(_) => inst.become_copy(inst.args.first().copied().unwrap_or(0.into())),
            Op::Binary { nsw, .. } => *nsw = false,
            _ => {}
        }
    }
}

fn sign(is_signed: bool) -> Sign {
    if is_signed {
        Sign::Signed
    } else {
        Sign::Unsigned
    }
}

fn overflowing(op: BinaryOp) -> Option<Arithmetic> {
    Some(match op {
        BinaryOp::Add => Arithmetic::Add,
        BinaryOp::Sub => Arithmetic::Subtract,
        BinaryOp::Mul => Arithmetic::Multiply,
        BinaryOp::Div => Arithmetic::Divide,
        BinaryOp::Rem => Arithmetic::Remainder,
        BinaryOp::Shl => Arithmetic::ShiftLeft,
        _ => return None,
    })
}

pub fn operator(op: BinOp) -> Operator {
    let sign = sign(op.is_signed());
    match op {
        BinOp::Add => Operator::Add,
        BinOp::Sub => Operator::Subtract,
        BinOp::Mul => Operator::Multiply,
        BinOp::MulHigh => Operator::MultiplyHigh,
        BinOp::UDiv | BinOp::SDiv => Operator::Divide(sign),
        BinOp::URem | BinOp::SRem => Operator::Remainder(sign),
        BinOp::And => Operator::And,
        BinOp::Or => Operator::Or,
        BinOp::Xor => Operator::Xor,
        BinOp::Shl => Operator::ShiftLeft,
        BinOp::UShr | BinOp::SShr => Operator::ShiftRight(sign),
        BinOp::Eq => Operator::Equal,
        BinOp::Ne => Operator::NotEqual,
        BinOp::ULt | BinOp::SLt => Operator::Less(sign),
        BinOp::ULe | BinOp::SLe => Operator::LessOrEqual(sign),
    }
}
