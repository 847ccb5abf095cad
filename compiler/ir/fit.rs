//! Makes every direct call match its callee, as the verifier demands.
//!
//! ```text
//! before                          after, if @f takes two words and gives none
//! %y = call @f(%x)                %y = copy 0
//!                                 call @f(%x, 0)
//! ```
//!
//! C can call a function through a cast or without a prototype, and a pass can turn a call through
//! a pointer into a direct one. So this runs after linking, and after every pass. To execute a call
//! that does not match is undefined, so any words will do: the missing ones become zeros.

use super::{Function, Inst, Module, Op, SymbolId};
use cranelift_entity::SecondaryMap;

/// How many words a function takes and gives.
#[derive(Clone, Copy, PartialEq)]
struct Shape {
    params: usize,
    results: usize,
}

type Shapes = SecondaryMap<SymbolId, Option<Shape>>;

pub fn fit_calls(module: &mut Module) {
    let mut shapes = Shapes::with_capacity(module.symbols.len());
    for function in module.functions() {
        shapes[function.symbol] = Some(Shape {
            params: function.params().len(),
            results: function.result_count,
        });
    }
    for function in module.all_functions_mut() {
        if function
            .insts()
            .any(|inst| missed_shape(inst, &shapes).is_some())
        {
            fit_calls_in(function, &shapes);
        }
    }
}

/// The callee's shape, if this is a direct call that has another.
fn missed_shape(call: &Inst, shapes: &Shapes) -> Option<Shape> {
    let wanted = shapes[call.callee()?]?;
    let given = Shape {
        params: call.call_arguments().len(),
        results: call.results.len(),
    };
    (given != wanted).then_some(wanted)
}

fn fit_calls_in(function: &mut Function, shapes: &Shapes) {
    for block in function.blocks.keys() {
        for mut inst in std::mem::take(&mut function[block].insts) {
            if let Some(shape) = missed_shape(&inst, shapes) {
                inst.args.resize(1 + shape.params, 0.into());
                for &extra in inst.results.iter().skip(shape.results) {
                    let zero = Inst::new(Op::Copy, &[0.into()], &[extra], inst.origin);
                    function[block].insts.push(zero);
                }
                inst.results
                    .resize_with(shape.results, || function.new_value());
            }
            function[block].insts.push(inst);
        }
    }
}
