//! Turns moves that happen all at once into a sequence that has the same effect.
//!
//! A move is safe once no other still has to read its target. When only cycles are left, one value
//! steps aside.
//!
//! ```text
//! before                          after
//! a, b, c = b, a, a               c = a;  spare = a;  a = b;  b = spare
//! ```

#[derive(Clone, Copy)]
pub struct Move<Place> {
    pub target: Place,
    pub source: Place,
}

/// The targets differ from one another, and from `spare`.
pub fn sequence<Place: Copy + PartialEq>(
    mut moves: Vec<Move<Place>>,
    spare: Place,
) -> Vec<Move<Place>> {
    moves.retain(|it| it.target != it.source);
    let mut ordered = Vec::with_capacity(moves.len());
    // This ends because stepping aside makes the first move safe, and a safe move goes.
    while !moves.is_empty() {
        let is_read = |place: Place| moves.iter().any(|it| it.source == place);
        if let Some(safe) = moves.iter().position(|it| !is_read(it.target)) {
            ordered.push(moves.remove(safe));
            continue;
        }
        let blocked = moves[0].target;
        ordered.push(Move {
            target: spare,
            source: blocked,
        });
        for waiting in &mut moves {
            if waiting.source == blocked {
                waiting.source = spare;
            }
        }
    }
    ordered
}

#[cfg(test)]
mod tests {
    use super::{Move, sequence};

    #[test]
    fn every_shuffle_of_five_places_arrives() {
        for code in 0..5usize.pow(5) {
            let sources: Vec<usize> = (0..5).map(|target| code / 5usize.pow(target) % 5).collect();
            let moves = sources
                .iter()
                .enumerate()
                .map(|(target, &source)| Move { target, source });
            let mut contents = [0, 1, 2, 3, 4, usize::MAX];
            for Move { target, source } in sequence(moves.collect(), 5) {
                contents[target] = contents[source];
            }
            assert_eq!(contents[..5], sources);
        }
    }
}
