//! Reads IR text, a line at a time. Values, slots and blocks may have any names.

use super::print::{self, op_name};
use super::{
    Bias, BinOp, Block, Content, Data, Edge, Function, Inlining, Inst, Module, Op, Operand, Slot,
    SlotData, Symbol, SymbolId, Terminator, TerminatorKind, Value,
};
use crate::compiler::source::{
    Diagnostic, FileId, Name, SourceMap, Span, escape, limits, stray_character,
};
use rustc_hash::FxHashMap;

type Parsed<T> = Result<T, Diagnostic>;

/// Adds a file's symbols to `module`. The verifier has yet to check the result.
pub fn parse(file: FileId, sources: &SourceMap, module: &mut Module) -> Parsed<()> {
    parse_revision(file, sources, module, &Module::default())
}

/// The same for a new version of the module `earlier`, whose symbols `module` has, without their
/// contents. A value or a slot that is spelt as it was printed keeps its number.
pub fn parse_revision(
    file: FileId,
    sources: &SourceMap,
    module: &mut Module,
    earlier: &Module,
) -> Parsed<()> {
    let file = &sources.files[file];
    let symbols = module
        .symbols
        .iter()
        .map(|(id, symbol)| (symbol.name.clone(), id))
        .collect();
    let mut reader = Reader {
        tokens: tokenise(&file.text, file.start)?,
        position: 0,
        module,
        earlier,
        symbols,
    };
    // Symbols are numbered in the order of their definitions, so that printing gives that order
    // back.
    for position in 1..reader.tokens.len() {
        if matches!(
            reader.tokens[position - 1].0,
            "function" | "data" | "constant" | "extern"
        ) {
            reader.position = position;
            _ = reader.symbol_name();
        }
    }
    reader.position = 0;
    while reader.next_line() {
        reader.symbol()?;
    }
    Ok(())
}

pub fn is_word_part(c: char) -> bool {
    c.is_alphanumeric() || "_.%$@".contains(c)
}

/// Words, strings, punctuation and line ends, with an empty token for the end of the file.
fn tokenise(text: &str, start: usize) -> Parsed<Vec<(&str, Span)>> {
    let (mut tokens, mut position) = (Vec::new(), 0);
    while let Some(first) = text[position..].chars().next() {
        let rest = &text[position..];
        let span = |length| Span::new(start + position, start + position + length);
        let length = match first {
            ';' => rest.find('\n').unwrap_or(rest.len()),
            '"' => escape::quoted_length(rest)
                .ok_or_else(|| Diagnostic::error(span(1), "missing the closing `\"`"))?,
            _ if is_word_part(first) => rest.find(|c| !is_word_part(c)).unwrap_or(rest.len()),
            _ if rest.starts_with("->") => 2,
            _ if " \t\n()[]{},:=+-".contains(first) => 1,
            _ => return Err(stray_character(first, span(first.len_utf8()))),
        };
        if tokens.len() > limits::TOKENS {
            return Err(Diagnostic::limit(span(length), "token", limits::TOKENS));
        }
        tokens.extend((!" \t;".contains(first)).then(|| (&rest[..length], span(length))));
        position += length;
    }
    tokens.push(("", Span::new(start + position, start + position)));
    Ok(tokens)
}

struct Reader<'a> {
    tokens: Vec<(&'a str, Span)>,
    position: usize,
    module: &'a mut Module,
    earlier: &'a Module,
    symbols: FxHashMap<Name, SymbolId>,
}

/// The function being read, and what its names stand for.
struct Body<'a> {
    function: Function,
    earlier: Option<&'a Function>,
    values: FxHashMap<&'a str, Value>,
    slots: FxHashMap<&'a str, Slot>,
    /// With the first mention of each block that has not been defined yet.
    blocks: FxHashMap<&'a str, (Block, Option<Span>)>,
}

impl<'a> Body<'a> {
    fn new(symbol: SymbolId, earlier: Option<&'a Function>) -> Self {
        let mut function = Function::new(symbol, 0);
        if let Some(earlier) = earlier {
            function.names = earlier.names.clone();
            function.slots = earlier.slots.clone();
            // They count as gone until they are declared again.
            for slot in function.slots.values_mut() {
                slot.words = 0;
            }
        }
        Self {
            function,
            earlier,
            values: FxHashMap::default(),
            slots: FxHashMap::default(),
            blocks: FxHashMap::default(),
        }
    }

    fn value(&mut self, token: &'a str) -> Value {
        if let Some(earlier) = self.earlier
            && let Some(value) = number_in(token, earlier.names.len()).map(Value::from_u32)
            && print::value(&earlier.names, value) == token
        {
            return value;
        }
        let new_value = || self.function.names.push(readable_name(token));
        *self.values.entry(token).or_insert_with(new_value)
    }

    fn declare_slot(&mut self, token: &'a str, words: u32) {
        let slot = if let Some(earlier) = self.earlier
            && let Some(slot) = number_in(token, earlier.slots.len()).map(Slot::from_u32)
            && print::slot(earlier, slot) == token
        {
            self.function.slots[slot].words = words;
            slot
        } else {
            let name = readable_name(token);
            self.function.slots.push(SlotData { words, name })
        };
        self.slots.insert(token, slot);
    }
}

/// The 3 of `%total.3` or of `%3`, if it is below `limit`.
fn number_in(token: &str, limit: usize) -> Option<u32> {
    let number: u32 = token[1..].rsplit('.').next()?.parse().ok()?;
    ((number as usize) < limit).then_some(number)
}

/// The variable's name in `%total.3`.
fn readable_name(token: &str) -> Option<Name> {
    token[1..]
        .split('.')
        .next()
        .filter(|name| name.starts_with(|c: char| c.is_alphabetic() || c == '_'))
        .map(Name::from)
}

impl<'a> Reader<'a> {
    fn peek(&self) -> &'a str {
        self.tokens[self.position].0
    }

    fn span(&self) -> Span {
        self.tokens[self.position].1
    }

    fn take(&mut self) -> &'a str {
        let token = self.peek();
        self.position += usize::from(!token.is_empty());
        token
    }

    fn eat(&mut self, text: &str) -> bool {
        self.peek() == text && self.take() == text
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        Err(Diagnostic::error(self.span(), format!("expected {what}")))
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) {
            Ok(())
        } else {
            self.expected(&format!("`{text}`"))
        }
    }

    /// Skips blank lines, and says whether anything is left.
    fn next_line(&mut self) -> bool {
        while self.eat("\n") {}
        !self.peek().is_empty()
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !matches!(self.peek(), "" | "\n" | ")") && (items.is_empty() || self.eat(",")) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A list in brackets, which may be left out when it is empty.
    fn bracketed<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if !self.eat("(") {
            return Ok(Vec::new());
        }
        let items = self.list(item)?;
        self.expect(")").map(|()| items)
    }

    fn number(&mut self) -> Parsed<u16> {
        let is_negative = self.eat("-");
        let Ok(number) = self.peek().parse::<u16>() else {
            return self.expected("a 16-bit number");
        };
        self.take();
        Ok(if is_negative {
            number.wrapping_neg()
        } else {
            number
        })
    }

    fn offset(&mut self) -> Parsed<u16> {
        if self.eat("+") || self.peek() == "-" {
            self.number()
        } else {
            Ok(0)
        }
    }

    fn size(&mut self) -> Parsed<u32> {
        self.expect("[")?;
        let words = self.number()?;
        self.expect("]").map(|()| words.into())
    }

    fn symbol_name(&mut self) -> Parsed<SymbolId> {
        let is_label = |name: &&str| {
            name.starts_with(|c: char| !c.is_ascii_digit()) && !name.contains(['.', '%', '@'])
        };
        let Some(name) = self.peek().strip_prefix('@').filter(is_label) else {
            return self.expected("a symbol, such as `@main`");
        };
        let symbol = Symbol::external(name.into(), self.span());
        self.take();
        Ok(*self
            .symbols
            .entry(name.into())
            .or_insert_with(|| self.module.symbols.push(symbol)))
    }

    fn constant(&mut self) -> Parsed<Operand> {
        match self.peek().starts_with('@') {
            true => Ok(Operand::Symbol(self.symbol_name()?, self.offset()?)),
            false => self.number().map(Operand::Const),
        }
    }

    fn symbol(&mut self) -> Parsed<()> {
        let (is_entry, is_exported, is_library) =
            (self.eat("entry"), self.eat("export"), self.eat("library"));
        if !matches!(self.peek(), "extern" | "data" | "constant" | "function") {
            return self.expected("`function`, `data`, `constant` or `extern`");
        }
        let (kind, span, id) = (self.take(), self.span(), self.symbol_name()?);
        let content = match kind {
            "extern" => return Ok(()),
            "function" => Content::Function(self.function(id)?),
            _ => {
                let words = self.size()?;
                let initial = if self.eat("=") {
                    self.list(Self::constant)?
                } else {
                    Vec::new()
                };
                Content::Data(Data {
                    words,
                    initial,
                    is_constant: kind == "constant",
                    members: Vec::new(),
                })
            }
        };
        let symbol = &mut self.module.symbols[id];
        if !matches!(symbol.content, Content::External) {
            return Err(
                Diagnostic::error(span, format!("`@{}` is defined twice", symbol.name))
                    .secondary(symbol.span, "first defined here"),
            );
        }
        *symbol = Symbol {
            name: symbol.name.clone(),
            content,
            is_exported,
            is_entry,
            is_library,
            is_declared_as_function: false,
            span,
        };
        Ok(())
    }

    fn function(&mut self, id: SymbolId) -> Parsed<Function> {
        let earlier = self.earlier.symbols.get(id).and_then(Symbol::function);
        let mut body = Body::new(id, earlier);
        let mut params = self.bracketed(|reader| reader.value(&mut body))?;
        body.function.result_count = if self.eat("->") {
            self.number()?.into()
        } else {
            0
        };
        if self.eat("noinline") {
            body.function.inlining = Inlining::Never;
        } else if self.eat("always_inline") {
            body.function.inlining = Inlining::Always;
        }
        body.function.is_frozen = self.eat("frozen");
        self.expect("{")?;
        while self.next_line() && self.eat("slot") {
            if !self.peek().starts_with('$') {
                return self.expected("a slot, such as `$buffer`");
            }
            let (name, words) = (self.take(), self.size()?);
            body.declare_slot(name, words);
        }
        body.blocks
            .insert(self.peek(), (body.function.entry(), Some(self.span())));
        // Blocks are numbered in the order of their labels, so that printing gives that order back.
        let rest = self.tokens[self.position..]
            .split(|(text, _)| *text == "}")
            .next()
            .unwrap_or_default();
        for line in rest.split(|(text, _)| *text == "\n") {
            if let [(label, span), .., (":", _)] = *line {
                body.blocks
                    .entry(label)
                    .or_insert_with(|| (body.function.new_block(), Some(span)));
            }
        }
        loop {
            let (name, span, block) = (self.peek(), self.span(), self.block(&mut body)?);
            if body
                .blocks
                .insert(name, (block, None))
                .is_some_and(|(_, mention)| mention.is_none())
            {
                return Err(Diagnostic::error(
                    span,
                    format!("the block `{name}` is defined twice"),
                ));
            }
            params.extend(self.bracketed(|reader| reader.value(&mut body))?);
            body.function[block].params = std::mem::take(&mut params);
            self.expect(":")?;
            self.block_contents(&mut body, block)?;
            if self.next_line() && self.eat("}") {
                break;
            }
        }
        match body
            .blocks
            .iter()
            .filter_map(|(name, (_, mention))| Some((name, (*mention)?)))
            .min_by_key(|(_, span)| span.start)
        {
            Some((name, span)) => Err(Diagnostic::error(
                span,
                format!("there is no block `{name}`"),
            )),
            None => Ok(body.function),
        }
    }

    fn value(&mut self, body: &mut Body<'a>) -> Parsed<Value> {
        if !self.peek().starts_with('%') {
            return self.expected("a value, such as `%x`");
        }
        Ok(body.value(self.take()))
    }

    fn block(&mut self, body: &mut Body<'a>) -> Parsed<Block> {
        if !self.peek().starts_with(char::is_alphabetic) {
            return self.expected("a block, such as `b1`");
        }
        let span = self.span();
        Ok(body
            .blocks
            .entry(self.take())
            .or_insert_with(|| (body.function.new_block(), Some(span)))
            .0)
    }

    fn operand(&mut self, body: &mut Body<'a>) -> Parsed<Operand> {
        match (self.peek().chars().next(), body.slots.get(self.peek())) {
            (Some('%'), _) => self.value(body).map(Operand::Value),
            (Some('$'), None) => {
                self.expected("a slot that is declared at the top of the function")
            }
            (_, Some(&slot)) => {
                self.take();
                Ok(Operand::Slot(slot, self.offset()?))
            }
            _ => self.constant(),
        }
    }

    fn edge(&mut self, body: &mut Body<'a>) -> Parsed<Edge> {
        Ok(Edge {
            to: self.block(body)?,
            args: self.bracketed(|reader| reader.operand(body))?,
        })
    }

    fn block_contents(&mut self, body: &mut Body<'a>, block: Block) -> Parsed<()> {
        loop {
            self.next_line();
            let start = self.span();
            if let Some(mut terminator) = self.terminator(body)? {
                terminator.origin = start.into();
                body.function[block].terminator = terminator;
                return Ok(());
            }
            let mut results = Vec::new();
            if self.peek().starts_with('%') {
                results = self.list(|reader| reader.value(body))?;
                self.expect("=")?;
            }
            let (op, args) = self.operation(body)?;
            body.function[block].insts.push(Inst::new(
                op,
                &args,
                &results,
                start.to(self.tokens[self.position - 1].1).into(),
            ));
        }
    }

    fn operation(&mut self, body: &mut Body<'a>) -> Parsed<(Op, Vec<Operand>)> {
        if self.eat("call") {
            return Ok((
                Op::Call,
                [
                    vec![self.operand(body)?],
                    self.bracketed(|reader| reader.operand(body))?,
                ]
                .concat(),
            ));
        }
        let op = if self.eat("asm") {
            let text = self
                .peek()
                .strip_prefix('"')
                .and_then(|text| escape::unescape(&text[..text.len() - 1]).ok());
            let Some(text) = text else {
                return self.expected("a string");
            };
            Op::Asm(
                String::from_utf8_lossy(&text.iter().map(|&word| word as u8).collect::<Vec<_>>())
                    .into(),
            )
        } else {
            let (stem, flag) = self
                .peek()
                .split_once('.')
                .map_or((self.peek(), false), |(stem, _)| (stem, true));
            let binary = BinOp::ALL
                .iter()
                .filter(|op| op.name() == stem)
                .map(|&op| Op::Binary { op, nsw: flag });
            let (load, store) = (Op::Load { volatile: flag }, Op::Store { volatile: flag });
            let others = [
                Op::Copy,
                Op::ToPointer,
                Op::StackPointer,
                load,
                store,
                Op::Input,
                Op::Output,
                Op::DiskRead,
                Op::DiskWrite,
                Op::SetHandler,
                Op::Interrupt,
            ];
            match binary.chain(others).find(|op| op_name(op) == self.peek()) {
                Some(op) => op,
                None => {
                    return self.expected(
                        "an instruction, or a `jump`, `branch`, `switch`, `return` or `halt`",
                    );
                }
            }
        };
        self.take();
        Ok((op, self.list(|reader| reader.operand(body))?))
    }

    fn terminator(&mut self, body: &mut Body<'a>) -> Parsed<Option<Terminator>> {
        let kind = match self.peek() {
            "jump" => TerminatorKind::Jump,
            "branch" => TerminatorKind::Branch(Bias::Unknown),
            "branch.likely" => TerminatorKind::Branch(Bias::Likely),
            "branch.unlikely" => TerminatorKind::Branch(Bias::Unlikely),
            "switch" => TerminatorKind::Switch(Vec::new()),
            "return" => TerminatorKind::Return,
            "halt" => TerminatorKind::Halt,
            _ => return Ok(None),
        };
        self.take();
        let mut terminator = Terminator::without_edges(kind, &[], Default::default());
        if matches!(
            terminator.kind,
            TerminatorKind::Branch(_) | TerminatorKind::Switch(_)
        ) {
            terminator.args.push(self.operand(body)?);
            self.expect(",")?;
        }
        match &mut terminator.kind {
            TerminatorKind::Return | TerminatorKind::Halt => {
                terminator.args = self.list(|reader| reader.operand(body))?.into()
            }
            TerminatorKind::Jump | TerminatorKind::Branch(_) => {
                terminator.edges = self.list(|reader| reader.edge(body))?.into()
            }
            TerminatorKind::Switch(cases) => {
                while !self.eat("default") {
                    cases.push(self.number()?);
                    self.expect(":")?;
                    terminator.edges.push(self.edge(body)?);
                    self.expect(",")?;
                }
                self.expect(":")?;
                terminator.edges.push(self.edge(body)?);
            }
        }
        Ok(Some(terminator))
    }
}
