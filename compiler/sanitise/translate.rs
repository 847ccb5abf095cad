//! Makes one function's shadow: its start, its blocks and the jumps between them.

use super::locals;
use super::tables::Tables;
use super::writer::{LastSent, Writer, register};
use crate::compiler::ir::{
    self, Block, Cfg, Content, Edge, Function, Module, SymbolId, Terminator, TerminatorKind,
};
use crate::compiler::level::Level;
use crate::compiler::sema::tree::Definition;
use crate::compiler::source::SourceMap;
use crate::isa::shadow::{self, Operand, Purpose, Step, StepId, Storage};
use cranelift_entity::{EntityRef, SecondaryMap};

pub fn function(
    symbol: SymbolId,
    module: &mut Module,
    tables: &mut Tables,
    level: Level,
    sources: &SourceMap,
) {
    let is_main = module
        .main()
        .is_some_and(|it| it.name == module.symbols[symbol].name);
    let ir::Symbol {
        content: Content::Function(function),
        is_library,
        span,
        ..
    } = &mut module.symbols[symbol]
    else {
        unreachable!("only a function has a shadow");
    };
    let Some(Definition::Function(body)) = tables.source(symbol).map(|it| &it.definition) else {
        unreachable!("only C has a shadow");
    };
    let mut shadow = shadow::Function {
        is_library: *is_library,
        registers: function.names.len() as u32,
        parameters: function.params().iter().copied().map(register).collect(),
        ..shadow::Function::default()
    };
    let mut writer = Writer {
        locals: locals::arrange(function, body, &mut shadow, tables),
        tables,
        sources,
        symbol,
        sends_locals: level == Level::O0 && !*is_library,
        shadow,
        insts: Vec::new(),
        origin: (*span).into(),
        last_sent: LastSent::Unknown,
    };
    writer.start(function);
    writer.blocks(function, is_main);
    let shadow = writer.shadow;
    tables.shadow.program.functions.push(shadow);
}

impl Writer<'_, '_> {
    fn start(&mut self, function: &Function) {
        if self.tables.has_foreign_callers[self.symbol] {
            self.shadow.entry_tick = Some(self.tick());
            for &parameter in function.params() {
                self.receive(parameter.into(), register(parameter));
            }
        }
        for slot in function.slots.keys() {
            let local = self.locals.of_slot[slot];
            if let Some(local) = local.filter(|it| it.storage == Storage::Memory) {
                self.receive(ir::Operand::Slot(slot, 0), local.register);
            }
        }
        self.step(Step::Enter(shadow::ScopeId(0)));
        // A debugger should not stop among these.
        self.last_sent = LastSent::Unknown;
    }

    /// Until every block is written, a jump names a label: a block, or one more for each edge that
    /// has arguments.
    fn blocks(&mut self, function: &mut Function, is_main: bool) {
        let cfg = Cfg::new(function);
        let mut labels = vec![StepId::default(); function.blocks.len()];
        let mut at_end: SecondaryMap<Block, LastSent> = SecondaryMap::new();
        for block in function.blocks.keys() {
            labels[block.index()] = self.next_step();
            let mut before = cfg.edges_into(block).map(|edge| at_end[edge.from]);
            let first = before.next().unwrap_or_default();
            self.last_sent = match before.all(|it| it == first) {
                true => first,
                false => LastSent::Unknown,
            };
            for inst in std::mem::take(&mut function[block].insts) {
                self.instruction(inst);
            }
            self.terminator(block, function, is_main, &mut labels);
            at_end[block] = self.last_sent;
            function[block].insts = std::mem::take(&mut self.insts);
        }
        for target in self.shadow.steps.iter_mut().flat_map(Step::targets_mut) {
            *target = labels[target.index()];
        }
    }

    fn terminator(
        &mut self,
        block: Block,
        function: &Function,
        is_main: bool,
        labels: &mut Vec<StepId>,
    ) {
        let Terminator {
            kind,
            args,
            edges,
            origin,
        } = &function[block].terminator;
        self.origin = *origin;
        // Otherwise the shadow could go round a loop for ever, and never wait.
        if edges.iter().any(|edge| edge.to <= block) {
            self.catch_up();
        }
        let mut targets = Vec::new();
        for edge in edges {
            if edge.args.is_empty() {
                targets.push(StepId::new(edge.to.index()));
            } else {
                targets.push(StepId::new(labels.len()));
                labels.push(StepId::default());
            }
        }
        let args = self.operands(args);
        if *kind == TerminatorKind::Halt || (*kind == TerminatorKind::Return && is_main) {
            self.step(Step::Use(args[0], Purpose::ExitStatus));
        }
        self.step(match kind {
            TerminatorKind::Jump => Step::Jump(targets[0]),
            TerminatorKind::Branch(_) => Step::Branch {
                condition: args[0],
                yes: targets[Terminator::TRUE_EDGE],
                no: targets[Terminator::FALSE_EDGE],
            },
            TerminatorKind::Switch(values) => {
                let mut cases: Box<[_]> = values.iter().copied().zip(targets.clone()).collect();
                cases.sort();
                Step::Switch {
                    value: args[0],
                    cases,
                    otherwise: targets[values.len()],
                }
            }
            TerminatorKind::Return => Step::Return(args),
            TerminatorKind::Halt => Step::Halt,
        });
        for (edge, label) in edges.iter().zip(targets) {
            if !edge.args.is_empty() {
                labels[label.index()] = self.next_step();
                self.pass_arguments(edge, function);
            }
        }
    }

    /// An argument may be one of the parameters, so all are read before any is written.
    fn pass_arguments(&mut self, edge: &Edge, function: &Function) {
        let mut held = Vec::new();
        for from in self.operands(&edge.args) {
            let to = self.new_register();
            self.step(Step::Copy { to, from });
            held.push(Operand::Register(to));
        }
        for (&parameter, from) in function[edge.to].params.iter().zip(held) {
            let to = register(parameter);
            self.step(Step::Copy { to, from });
        }
        self.step(Step::Jump(StepId::new(edge.to.index())));
    }
}
