//! Says where in a struct an address lies, as far as the types show.

use super::lowering::Lowering;
use crate::compiler::ir::Member;
use crate::compiler::sema::types::Type;

impl Lowering<'_> {
    /// The promise for the address of a `ty`, if that is a struct and one can be made.
    pub fn start_of_struct(&self, ty: &Type) -> Option<Member> {
        let words = ty.layout()?.words;
        if self.linker.structs_may_overlap(words) {
            return None;
        }
        Some(Member::start_of(u16::try_from(words).ok()?))
    }
}

/// The promise for any `element` of an array that starts at `start`.
pub fn any_element(start: Member, array: &Type, element: &Type) -> Option<Member> {
    let (array_words, element_words) = (array.size()?, element.size()?);
    // Old programs end a struct with an array of one, and allocate room for more.
    let is_last = start.further_on(array_words, array_words).is_none();
    if is_last && array_words == element_words {
        return None;
    }
    start.further_on(0, array_words.checked_sub(element_words)?)
}

/// Cuts a struct where each of its members starts. Any other type has none.
pub fn members_of(ty: &Type) -> Vec<Member> {
    let Some(layout) = ty.layout() else {
        return Vec::new();
    };
    let Ok(struct_words) = u16::try_from(layout.words) else {
        return Vec::new();
    };
    // Bit-fields, and the members of a union, share their starts.
    let mut cuts = vec![0, struct_words];
    cuts.extend(layout.members.iter().map(|member| member.offset as u16));
    cuts.sort();
    cuts.dedup();
    let between = |pair: &[u16]| Member {
        struct_words,
        first: pair[0],
        last: pair[1] - 1,
    };
    cuts.windows(2).map(between).collect()
}
