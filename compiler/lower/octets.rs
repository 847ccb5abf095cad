//! Makes `memcmp` and its kin treat `int8_t` and `uint8_t` as the bytes that they are elsewhere.
//!
//! An 8-bit object fills a word, whose upper half is no part of its value: `memset(bytes, -1, n)`
//! and `bytes[i] = 255` give equal elements but different words. The library sees only `void *`, so
//! each call chooses by its arguments' types.

use crate::compiler::sema::tree::{Expr, ExprKind};
use crate::compiler::sema::types::{Integer, Type};

pub enum Treatment {
    /// Call this function of `runtime/octets.rc`, which compares the low 8 bits alone, or converts
    /// as it copies.
    Call(&'static str),
    /// Convert `memset`'s value to this type first.
    Fill(Integer),
}

/// What a pointer points to.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    /// Elements of this type.
    Octets(Integer),
    /// Elements of both 8-bit types.
    MixedOctets,
    /// `void` or characters, which may stand for anything.
    Unknown,
    Words,
}

/// `None` if the library's function will do as it is.
pub fn treatment(function: &str, arguments: &[Expr]) -> Option<Treatment> {
    let (replacement, pointers, has_count) = match (function, arguments.len()) {
        ("memcmp", 3) => ("__memcmp_8", 2, true),
        ("memchr", 3) => ("__memchr_8", 1, true),
        ("strncmp", 3) => ("__strncmp_8", 2, true),
        ("strcmp", 2) => ("__strcmp_8", 2, false),
        ("strchr", 2) => ("__strchr_8", 1, false),
        ("strrchr", 2) => ("__strrchr_8", 1, false),
        ("memset" | "memcpy" | "memmove", 3) => return writing(function, arguments),
        _ => return None,
    };
    let count = if has_count {
        arguments[2].integer()
    } else {
        None
    };
    let targets: Vec<Target> = arguments[..pointers]
        .iter()
        .map(|pointer| target(pointer, count))
        .collect();
    let has_octets = targets.iter().any(|&target| target != Target::Unknown);
    (has_octets && !targets.contains(&Target::Words)).then_some(Treatment::Call(replacement))
}

/// Any other copy keeps whole words, since an array of `uint8_t` may be carrying some other object.
fn writing(function: &str, arguments: &[Expr]) -> Option<Treatment> {
    let count = arguments[2].integer();
    match (target(&arguments[0], count), target(&arguments[1], count)) {
        (Target::Octets(element), _) if function == "memset" => Some(Treatment::Fill(element)),
        (Target::Octets(Integer::UInt8), Target::Octets(Integer::Int8)) => {
            Some(Treatment::Call("__copy_to_uint8"))
        }
        (Target::Octets(Integer::Int8), Target::Octets(Integer::UInt8)) => {
            Some(Treatment::Call("__copy_to_int8"))
        }
        _ => None,
    }
}

fn target(pointer: &Expr, count: Option<i128>) -> Target {
    match &*pointer.kind {
        // The type before any cast says what is really there.
        ExprKind::Convert(inner) if inner.ty.pointee().is_some() => return target(inner, count),
        // A call that starts at one member of a struct may go on into the next.
        ExprKind::Address(place) if matches!(*place.kind, ExprKind::Member { .. }) => {
            let stays_inside = match (count, place.ty.size()) {
                (Some(count), Some(size)) => count <= size.into(),
                _ => place.ty.is_array(),
            };
            if !stays_inside {
                return Target::Words;
            }
        }
        _ => {}
    }
    pointer.ty.pointee().map_or(Target::Words, made_of)
}

fn made_of(ty: &Type) -> Target {
    let element = ty.innermost();
    match (element.integer(), element.layout()) {
        (Some(integer @ (Integer::Int8 | Integer::UInt8)), _) => Target::Octets(integer),
        (Some(integer), _) if integer.is_character() => Target::Unknown,
        (_, Some(layout)) => match layout.octet_types[..] {
            _ if layout.has_wider_member => Target::Words,
            [integer] => Target::Octets(integer),
            _ => Target::MixedOctets,
        },
        _ if element.is_void() => Target::Unknown,
        _ => Target::Words,
    }
}
