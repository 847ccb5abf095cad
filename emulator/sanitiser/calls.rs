//! Calls and returns, and what the heap's functions, `alloca` and `longjmp` do to objects.

use super::mistake::{Access, Checked, Decision, Mistake, fail, lose_track, require_set};
use super::objects::{Kind, Life, Object};
use super::state::Run;
use super::word::{ObjectId, Word};
use crate::isa::shadow::{Callee, Function, FunctionId, Meaning, Operand, Register, Routine, Step};
use smallvec::SmallVec;

type Words = SmallVec<[Word; 8]>;

/// A call through a wrong prototype may pass too few.
fn argument(arguments: &[Word], index: usize) -> Word {
    arguments.get(index).copied().unwrap_or_default()
}

impl<'a> Run<'a> {
    fn read_all(&self, operands: &[Operand]) -> Words {
        operands.iter().map(|&it| self.read(it)).collect()
    }

    fn routine(&self, callee: Callee) -> Checked<Routine> {
        let pointer = match callee {
            Callee::Foreign => return Ok(Routine::Foreign),
            Callee::Direct(symbol) => match self.program.symbols[symbol.index()].meaning {
                Meaning::Code(routine) => return Ok(routine),
                _ => return Ok(Routine::Foreign),
            },
            Callee::Pointer(pointer) => self.read(pointer),
        };
        match require_set(pointer, Decision::Address)? {
            0 => fail(Mistake::NullCall),
            address => match self.state.routines_by_address.get(&address) {
                Some(&routine) => Ok(routine),
                // The program may have written instructions there, or had the address from assembly.
                None if pointer.object.exists() || self.state.has_run_foreign_code => {
                    Ok(Routine::Foreign)
                }
                None => fail(Mistake::WildCall(address)),
            },
        }
    }

    #[inline(never)]
    pub fn call(&mut self, callee: Callee, arguments: &[Operand], results: &[Register]) -> Checked {
        let arguments = self.read_all(arguments);
        let mut result = Word::default();
        match self.routine(callee)? {
            Routine::Shadowed(function) => return self.push_frame(function, &arguments, false),
            Routine::Longjmp => return self.long_jump(argument(&arguments, 0)),
            Routine::Setjmp => self.set_jump(argument(&arguments, 0))?,
            Routine::Trusted => {
                self.hand_over(&arguments);
                if let Some(&cause) = arguments.iter().find(|it| !it.is_set()) {
                    result = Word::never_set(cause.object, cause.start);
                }
            }
            Routine::Foreign => {
                self.hand_over(&arguments);
                self.state.has_run_foreign_code = true;
            }
            Routine::Free => {
                if let Some(block) = self.block_to_free(argument(&arguments, 0))? {
                    self.state.objects[block].life = Life::Freed(self.trail());
                }
            }
            Routine::Realloc => {
                self.block_to_free(argument(&arguments, 0))?;
                require_set(argument(&arguments, 1), Decision::Size)?;
            }
            Routine::Allocate | Routine::Calloc | Routine::Alloca => {
                for &size in &arguments {
                    require_set(size, Decision::Size)?;
                }
            }
        }
        for &register in results {
            *self.register(register) = result;
        }
        Ok(())
    }

    /// Code with no shadow may fill in whatever it is given.
    fn hand_over(&mut self, arguments: &[Word]) {
        for id in arguments.iter().filter_map(|it| it.target()) {
            self.state.objects.set_all(id);
        }
    }

    /// Code with no shadow has called the function that starts with this tick.
    #[cold]
    pub fn call_back(&mut self, tick: u16) -> Checked<&'a Function> {
        let functions = &self.program.functions;
        let Some(index) = functions.iter().position(|it| it.entry_tick == Some(tick)) else {
            return lose_track();
        };
        self.push_frame(FunctionId::new(index), &[], true)?;
        Ok(&functions[index])
    }

    #[inline(never)]
    pub fn return_words(&mut self, words: &[Operand]) {
        let words = self.read_all(words);
        if self.pop_frame().is_called_back {
            return;
        }
        let caller = *self.frame();
        let call = &self.function_of(&caller).steps[caller.next.index() - 1];
        if let Step::Call { results, .. } = call {
            for (index, &register) in results.iter().enumerate() {
                *self.register(register) = argument(&words, index);
            }
        }
    }

    /// `None` for null, and for a block that the sanitiser never saw.
    fn block_to_free(&self, pointer: Word) -> Checked<Option<ObjectId>> {
        let address = require_set(pointer, Decision::Address)?;
        let known = pointer.target().map(|_| pointer);
        let pointer = match known.or_else(|| self.look_up(address)) {
            Some(pointer) => pointer,
            None if address == 0 || self.state.has_run_foreign_code => return Ok(None),
            None => return fail(Mistake::InvalidFree(pointer)),
        };
        let block = &self.state.objects[pointer.object];
        if !block.is_on_heap() || address != block.address {
            fail(Mistake::InvalidFree(pointer))
        } else if !block.is_live() {
            fail(Mistake::DoubleFree(pointer.object))
        } else {
            Ok(Some(pointer.object))
        }
    }

    /// Makes the object that an allocating call has given the address of.
    #[inline(never)]
    pub fn after_call(&mut self, call: &Step) -> Checked {
        let Step::Call {
            callee,
            arguments,
            results,
        } = call
        else {
            return Ok(());
        };
        let Some(&result) = results.first() else {
            return Ok(());
        };
        let (arguments, address) = (self.read_all(arguments), self.register(result).value);
        let last = arguments.last().map_or(0, |it| it.value);
        let heap_block = |words| Object::new(Kind::Heap(self.trail()), address, words);
        *self.register(result) = match self.routine(*callee)? {
            _ if address == 0 => return Ok(()),
            Routine::Allocate => self.make(heap_block(last)),
            Routine::Calloc => {
                let words = argument(&arguments, 0).value.wrapping_mul(last);
                let pointer = self.make(heap_block(words));
                self.state.objects.set_all(pointer.object);
                pointer
            }
            Routine::Realloc => self.move_block(argument(&arguments, 0), heap_block(last))?,
            Routine::Alloca => self.own(Object::new(Kind::Alloca(self.trail()), address, last)),
            _ => return Ok(()),
        };
        Ok(())
    }

    /// The old block ends even if the new one is in the same place, as C says.
    fn move_block(&mut self, old: Word, new: Object) -> Checked<Word> {
        let mut kept = match self.block_to_free(old)? {
            Some(id) => {
                self.state.objects[id].life = Life::Freed(self.trail());
                self.state.objects.memory[self.state.objects[id].extent()].to_vec()
            }
            None if old.value == 0 => Vec::new(),
            None => vec![Word::default(); new.words.into()],
        };
        let extent = new.extent();
        let pointer = self.make(new);
        kept.truncate(extent.len());
        self.state.objects.memory[extent][..kept.len()].copy_from_slice(&kept);
        Ok(pointer)
    }

    /// Makes an object that ends when the running function returns.
    fn own(&mut self, object: Object) -> Word {
        let pointer = self.make(object);
        self.state.owned.push(pointer.object);
        pointer
    }

    fn set_jump(&mut self, buffer: Word) -> Checked {
        let frame = *self.frame();
        let kind = Kind::JumpTarget {
            depth: self.state.frames.len(),
            step: frame.next,
            scope: frame.scope.unwrap_or_default(),
        };
        // A loop that calls `setjmp` needs only one target.
        let mut own = self.state.owned[frame.first_owned..].iter().copied();
        let target = match own.find(|&id| self.state.objects[id].kind == kind) {
            Some(id) => self.state.objects.pointer_to(id),
            None => self.own(Object::new(kind, 0, 0)),
        };
        if let Some(word) = self.word_at(buffer, Access::Write)? {
            *word = target;
        }
        Ok(())
    }

    fn long_jump(&mut self, buffer: Word) -> Checked {
        let Some(&mut word) = self.word_at(buffer, Access::Read)? else {
            return lose_track();
        };
        require_set(word, Decision::Address)?;
        let target = &self.state.objects[word.object];
        let Kind::JumpTarget { depth, step, scope } = target.kind else {
            return fail(Mistake::WildJump(None));
        };
        if !target.is_live() {
            return fail(Mistake::WildJump(Some(word.object)));
        }
        while self.state.frames.len() > depth {
            self.pop_frame();
        }
        let frame = *self.frame();
        self.enter(self.function_of(&frame), scope);
        self.frame().next = step;
        Ok(())
    }
}
