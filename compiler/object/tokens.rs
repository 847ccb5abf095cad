//! Packs preprocessed tokens for an object, and unpacks them at the link.
//!
//! A compilation numbers the bytes of all its files in one sequence. An object cannot, so it stores
//! each span as a place in one of its own files.

use super::format::{DAMAGED, StoredExpansion, StoredFile, StoredSpan, StoredToken, Tokens};
use crate::compiler::source::{Expansion, ExpansionId, FileId, Name, SourceMap, Span};
use crate::compiler::syntax::{Token, whole_token};
use cranelift_entity::EntityRef;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

/// `sources` must have only the files and the expansions of these tokens' own translation unit.
pub fn pack(tokens: &[Token], sources: &SourceMap) -> Tokens {
    let mut packed = Tokens::default();
    packed
        .files
        .extend(sources.files.values().map(StoredFile::of));
    let mut spellings: IndexSet<&str> = IndexSet::new();
    for expansion in sources.expansions.values() {
        packed.expansions.push(StoredExpansion {
            name: spellings.insert_full(&expansion.name).0,
            definition: pack_span(expansion.definition, sources),
            parent: expansion.parent.map(ExpansionId::index),
        });
    }
    for token in tokens {
        packed.tokens.push(StoredToken {
            spelling: spellings.insert_full(&token.text).0,
            span: pack_span(token.span, sources),
        });
    }
    packed.spellings = spellings.into_iter().map(String::from).collect();
    packed
}

fn pack_span(span: Span, sources: &SourceMap) -> Option<StoredSpan> {
    let (file, bytes) = sources.locate(span)?;
    Some(StoredSpan {
        file: file.index(),
        start: bytes.start,
        length: bytes.len(),
        expansion: span.expansion.expand().map(ExpansionId::index),
    })
}

/// A header that several objects have is added only once, as it is for several sources.
#[derive(Default)]
pub struct Unpacker {
    known_files: FxHashMap<StoredFile, FileId>,
}

/// What one object's indices stand for in this compilation.
#[derive(Default)]
struct Numbering {
    files: Vec<FileId>,
    spellings: Vec<Name>,
    expansions: Vec<ExpansionId>,
}

impl Unpacker {
    pub fn file(&mut self, file: &StoredFile, sources: &mut SourceMap) -> Result<FileId, String> {
        if let Some(&known) = self.known_files.get(file) {
            return Ok(known);
        }
        let id = sources.add_text(&file.name, file.text.as_str().into(), file.is_library)?;
        self.known_files.insert(file.clone(), id);
        Ok(id)
    }

    /// Trusts nothing that is stored, since a file may be wrong and still have the right checksum.
    pub fn tokens(
        &mut self,
        stored: &Tokens,
        sources: &mut SourceMap,
    ) -> Result<Vec<Token>, String> {
        let mut numbering = Numbering::default();
        for file in &stored.files {
            numbering.files.push(self.file(file, sources)?);
        }
        numbering.spellings = stored
            .spellings
            .iter()
            .map(|it| it.as_str().into())
            .collect();
        for expansion in &stored.expansions {
            let expansion = numbering.expansion(expansion, sources).ok_or(DAMAGED)?;
            numbering
                .expansions
                .push(sources.expansions.push(expansion));
        }
        let mut tokens = Vec::with_capacity(stored.tokens.len());
        for token in &stored.tokens {
            tokens.push(numbering.token(token, sources).ok_or(DAMAGED)?);
        }
        Ok(tokens)
    }
}

impl Numbering {
    fn expansion(&self, stored: &StoredExpansion, sources: &SourceMap) -> Option<Expansion> {
        let parent = match stored.parent {
            Some(index) => Some(*self.expansions.get(index)?),
            None => None,
        };
        Some(Expansion {
            name: self.spellings.get(stored.name)?.clone(),
            definition: self.span(&stored.definition, sources)?,
            parent,
        })
    }

    fn token(&self, stored: &StoredToken, sources: &SourceMap) -> Option<Token> {
        let text = self.spellings.get(stored.spelling)?.clone();
        whole_token(text, self.span(&stored.span, sources)?)
    }

    fn span(&self, stored: &Option<StoredSpan>, sources: &SourceMap) -> Option<Span> {
        let Some(stored) = stored else {
            return Some(Span::default());
        };
        let file = &sources.files[*self.files.get(stored.file)?];
        let text = file.text.get(stored.start..)?.get(..stored.length)?;
        let start = file.start + stored.start;
        let mut span = Span::new(start, start + text.len());
        if let Some(index) = stored.expansion {
            span.expansion = (*self.expansions.get(index)?).into();
        }
        Some(span)
    }
}
