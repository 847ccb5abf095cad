//! Finds the name that a misspelling was meant to be.

/// Longer names are not typed by people, and comparing them is slow.
const LONGEST_NAME: usize = 64;

/// The candidate fewest edits away from `wrong`, if it is within a third of its length. Ties go
/// alphabetically.
pub fn closest<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = (wrong.len() + 1) / 3;
    candidates
        .into_iter()
        .filter(|&name| {
            name != wrong
                && name.len() <= LONGEST_NAME
                && name.len().abs_diff(wrong.len()) <= allowed
        })
        .map(|name| {
            (
                strsim::osa_distance(&wrong.to_lowercase(), &name.to_lowercase()),
                name,
            )
        })
        .filter(|&(distance, _)| distance <= allowed && distance < wrong.len().max(2) - 1)
        .min()
        .map(|(_, name)| name)
}
