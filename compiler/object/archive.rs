//! Static libraries, as the host's `ar` makes them.
//!
//! `ar` cannot see into our objects, so an archive has no index, and each member's own list of
//! names is used. All the archives are searched together until nothing more is needed, so their
//! order matters only where two members define one name: the first is taken.

use super::{Names, Object};
use crate::compiler::source::{limits, read_up_to};
use object::read::archive::ArchiveFile;
use rustc_hash::FxHashMap;
use std::path::Path;

pub struct Member {
    /// As `libshapes.a(circle.o)`.
    pub name: String,
    pub bytes: Vec<u8>,
}

/// The error completes "cannot link the file: ...".
pub fn members(name: &str, bytes: &[u8]) -> Result<Vec<Member>, String> {
    let damaged = |error| format!("it is a damaged archive: {error}");
    let archive = ArchiveFile::parse(bytes).map_err(damaged)?;
    let mut members = Vec::new();
    for member in archive.members() {
        let member = member.map_err(damaged)?;
        let own_name = String::from_utf8_lossy(member.name());
        // A thin archive has only the paths of its members, from its own folder.
        let bytes = if member.is_thin() {
            let path = Path::new(name).with_file_name(&*own_name);
            let read = read_up_to(&path, limits::OBJECT_BYTES);
            read.map_err(|error| format!("its member {own_name} cannot be read: {error}"))?
        } else {
            member.data(bytes).map_err(damaged)?.to_vec()
        };
        let name = format!("{name}({own_name})");
        members.push(Member { name, bytes });
    }
    Ok(members)
}

/// Says of each member whether it is needed, by files that have these `names`.
pub fn choose(members: &[&Object], mut names: Names) -> Vec<bool> {
    let mut first_definers: FxHashMap<&str, usize> = FxHashMap::default();
    for (index, member) in members.iter().enumerate() {
        for name in &member.defines {
            first_definers.entry(name).or_insert(index);
        }
    }
    let mut is_needed = vec![false; members.len()];
    // The start-up code uses `main`.
    names.used.insert("main".into());
    while let Some(name) = names.used.pop_first() {
        if !names.defined.contains(&name)
            && let Some(&index) = first_definers.get(name.as_str())
        {
            is_needed[index] = true;
            names.defined.extend(members[index].defines.iter().cloned());
            names.used.extend(members[index].needs.iter().cloned());
        }
    }
    is_needed
}
