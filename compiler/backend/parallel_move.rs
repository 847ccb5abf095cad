//! Turns moves that happen all at once into a sequence that has the same effect.
//!
//! A move is safe once no other still has to read its target. When only cycles are left, one value
//! steps aside.
//!
//! ```text
//! before                          after
//! a, b, c = b, a, a               c = a;  spare = a;  a = b;  b = spare
//! ```

/// Each move is a target and a source. The targets differ from one another, and from `spare`.
pub fn sequence<Place: Copy + PartialEq>(
    mut moves: Vec<(Place, Place)>,
    spare: Place,
) -> Vec<(Place, Place)> {
    moves.retain(|(target, source)| target != source);
    let mut ordered = Vec::with_capacity(moves.len());
    while let Some(&(blocked, _)) = moves.first() {
        match moves
            .iter()
            .position(|(target, _)| moves.iter().all(|(_, source)| source != target))
        {
            Some(safe) => ordered.push(moves.remove(safe)),
            None => {
                ordered.push((spare, blocked));
                moves
                    .iter_mut()
                    .filter(|(_, source)| *source == blocked)
                    .for_each(|(_, source)| *source = spare);
            }
        }
    }
    ordered
}

#[cfg(test)]
mod tests {
    use super::sequence;

    #[test]
    fn every_shuffle_of_five_places_arrives() {
        for code in 0..5usize.pow(5) {
            let sources: Vec<usize> = (0..5).map(|target| code / 5usize.pow(target) % 5).collect();
            let mut contents = [0, 1, 2, 3, 4, usize::MAX];
            for (target, source) in sequence(sources.iter().copied().enumerate().collect(), 5) {
                contents[target] = contents[source];
            }
            assert_eq!(contents[..5], sources);
        }
    }
}
