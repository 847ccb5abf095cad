//! The whole program: its functions and data, under their names.

use super::{Function, Member, Operand, SymbolId};
use crate::compiler::source::{InlineId, Name, Origin, Span};
use cranelift_entity::{PrimaryMap, SecondaryMap};

/// The library's function that returns a second time, when `longjmp` is called.
pub const SETJMP: &str = "__setjmp";
/// The library's function that stops the machine with that fault.
pub const STACK_OVERFLOW: &str = "__stack_overflow";
/// The two words through which the heap and the stack share the free RAM. `runtime/stdlib/heap.rc`
/// says how.
pub const STACK_LIMIT: &str = "__stack_limit";
pub const STACK_MARGIN: &str = "__stack_margin";

#[derive(Clone, Debug, Default)]
pub struct Module {
    pub symbols: PrimaryMap<SymbolId, Symbol>,
    pub inlined_calls: PrimaryMap<InlineId, InlinedCall>,
}

#[derive(Clone, Debug)]
pub struct InlinedCall {
    pub callee: SymbolId,
    pub call: Origin,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    /// Unique in the module, and the label in assembly.
    pub name: Name,
    pub content: Content,
    /// Assembly that the compiler cannot see into may use it.
    pub is_exported: bool,
    /// The start-up code calls it.
    pub is_entry: bool,
    pub is_library: bool,
    /// The program declares it as a function. That is all there is to go by, if assembly defines
    /// it.
    pub is_declared_as_function: bool,
    /// Its definition or, failing that, its first use.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Content {
    /// Defined in assembly.
    External,
    Data(Data),
    Function(Function),
    /// Nothing needs it any more.
    Removed,
}

#[derive(Clone, Debug, Default)]
pub struct Data {
    pub words: u32,
    /// Constants and symbols. Words after these are zero.
    pub initial: Vec<Operand>,
    pub is_constant: bool,
    /// If it is a struct or an array of them, the words of each member, in order.
    pub members: Vec<Member>,
}

impl Data {
    pub fn word(&self, offset: u16) -> Option<Operand> {
        (u32::from(offset) < self.words).then(|| {
            self.initial
                .get(usize::from(offset))
                .copied()
                .unwrap_or(0.into())
        })
    }
}

impl Symbol {
    pub fn external(name: Name, span: Span) -> Self {
        Self {
            name,
            content: Content::External,
            is_exported: false,
            is_entry: false,
            is_library: false,
            is_declared_as_function: false,
            span,
        }
    }

    pub fn function(&self) -> Option<&Function> {
        if let Content::Function(function) = &self.content {
            Some(function)
        } else {
            None
        }
    }

    pub fn is_code(&self) -> bool {
        match self.content {
            Content::External => self.is_declared_as_function,
            _ => self.function().is_some(),
        }
    }

    pub fn function_mut(&mut self) -> Option<&mut Function> {
        if let Content::Function(function) = &mut self.content {
            Some(function)
        } else {
            None
        }
    }

    pub fn data(&self) -> Option<&Data> {
        if let Content::Data(data) = &self.content {
            Some(data)
        } else {
            None
        }
    }
}

impl Module {
    pub fn functions(&self) -> impl Iterator<Item = &Function> {
        self.symbols.values().filter_map(Symbol::function)
    }

    /// Adds a private symbol that a pass has made for `owner`, named `wanted` or as nearly as can be.
    pub fn add_symbol(&mut self, wanted: String, owner: SymbolId, content: Content) -> SymbolId {
        let Symbol {
            span, is_library, ..
        } = self.symbols[owner];
        let id = self.add_own_symbol(wanted, span, content);
        self.symbols[id].is_library = is_library;
        id
    }

    /// The same for one that belongs to the compiler.
    pub fn add_own_symbol(&mut self, wanted: String, span: Span, content: Content) -> SymbolId {
        let mut name = wanted;
        while self.symbols.values().any(|symbol| *symbol.name == name) {
            name.push('_');
        }
        self.symbols.push(Symbol {
            content,
            is_library: true,
            ..Symbol::external(name.into(), span)
        })
    }

    pub fn main(&self) -> Option<&Symbol> {
        self.symbols
            .values()
            .find(|symbol| symbol.is_entry && &*symbol.name == "main")
    }

    /// What the start-up code calls after `main`, in a program that has handlers for `exit` to run.
    pub fn exit(&self) -> Option<&Symbol> {
        self.symbols
            .values()
            .find(|symbol| symbol.is_entry && &*symbol.name != "main")
    }

    /// Without one, this is only a part of a program.
    pub fn has_entry(&self) -> bool {
        self.symbols.values().any(|symbol| symbol.is_entry)
    }

    /// The symbol with this name, if the program uses it and leaves it to assembly or the linker.
    pub fn external(&self, name: &str) -> Option<SymbolId> {
        let is_wanted =
            |symbol: &Symbol| &*symbol.name == name && matches!(symbol.content, Content::External);
        self.symbols
            .iter()
            .find(|(_, symbol)| is_wanted(symbol))
            .map(|(id, _)| id)
    }

    /// Frozen ones too.
    pub fn all_functions_mut(&mut self) -> impl Iterator<Item = &mut Function> {
        self.symbols.values_mut().filter_map(Symbol::function_mut)
    }

    /// The functions that passes may change.
    pub fn functions_mut(&mut self) -> impl Iterator<Item = &mut Function> {
        self.all_functions_mut()
            .filter(|function| !function.is_frozen)
    }

    /// Whether each symbol is used other than as the target of a direct call, or is exported.
    pub fn address_taken(&self) -> SecondaryMap<SymbolId, bool> {
        let mut taken = SecondaryMap::with_capacity(self.symbols.len());
        let mut mark = |operands: &[Operand]| {
            for symbol in operands.iter().filter_map(|operand| operand.symbol()) {
                taken[symbol] = true;
            }
        };
        for block in self
            .functions()
            .flat_map(|function| function.blocks.values())
        {
            for inst in &block.insts {
                match inst.callee() {
                    Some(_) => mark(inst.call_arguments()),
                    None => mark(&inst.args),
                }
            }
            mark(&block.terminator.args);
            for edge in &block.terminator.edges {
                mark(&edge.args);
            }
        }
        for data in self.symbols.values().filter_map(Symbol::data) {
            mark(&data.initial);
        }
        for (id, symbol) in &self.symbols {
            taken[id] |= symbol.is_exported;
        }
        taken
    }

    /// Whether each symbol has callers that the module does not show, and so must keep the standard
    /// convention.
    pub fn has_unseen_callers(&self) -> SecondaryMap<SymbolId, bool> {
        let mut unseen = self.address_taken();
        for (id, symbol) in &self.symbols {
            unseen[id] |= symbol.is_entry;
        }
        unseen
    }
}
