//! Remez's algorithm, which finds the polynomial whose greatest error is least.
//!
//! With n coefficients, that is the one whose error reaches its greatest size at n + 1 points, with
//! alternating signs (Chebyshev). So guess the points, and solve for the polynomial that has equal
//! and alternating errors there. Then move each point to the nearest peak of the error, and repeat
//! until none moves.

use crate::coefficients::wide::{Wide, evaluate, ratio, whole};

/// A point on the graph of the function.
pub struct Sample {
    x: Wide,
    y: Wide,
}

/// The peaks of the error crowd together at the ends of the range, so the samples do too.
pub fn sample(function: impl Fn(&Wide) -> Wide, low: Wide, high: Wide) -> Vec<Sample> {
    const STEPS: i32 = 400;
    let mut samples = Vec::new();
    for step in 0..=STEPS {
        let t = ratio(step, STEPS);
        let eased = t.power(2) * (whole(3) - t.scaled(1));
        let x = low.clone() + (high.clone() - low.clone()) * eased;
        samples.push(Sample { y: function(&x), x });
    }
    samples
}

/// The coefficients, the constant first, of the shortest polynomial that is within `tolerance`.
pub fn shortest_fit(samples: &[Sample], tolerance: &Wide) -> Vec<Wide> {
    let mut count = 2;
    loop {
        let fit = best_fit(samples, count);
        if errors(samples, &fit).iter().all(|it| it.abs() < *tolerance) {
            return fit;
        }
        count += 1;
    }
}

fn best_fit(samples: &[Sample], count: usize) -> Vec<Wide> {
    let last = samples.len() - 1;
    let mut points: Vec<usize> = (0..=count).map(|index| index * last / count).collect();
    // Each round raises the error at the points, so no choice of them comes twice.
    loop {
        let fit = level(samples, &points);
        let peaks = peaks(&errors(samples, &fit));
        assert_eq!(peaks.len(), points.len(), "the function is not smooth");
        if peaks == points {
            return fit;
        }
        points = peaks;
    }
}

fn errors(samples: &[Sample], fit: &[Wide]) -> Vec<Wide> {
    let error = |sample: &Sample| evaluate(fit, &sample.x) - sample.y.clone();
    samples.iter().map(error).collect()
}

/// Where the error is greatest, in each stretch over which it keeps one sign.
fn peaks(errors: &[Wide]) -> Vec<usize> {
    let mut peaks: Vec<usize> = Vec::new();
    for (index, error) in errors.iter().enumerate() {
        match peaks.last_mut() {
            Some(peak) if errors[*peak].is_negative() == error.is_negative() => {
                if error.abs() > errors[*peak].abs() {
                    *peak = index;
                }
            }
            _ => peaks.push(index),
        }
    }
    peaks
}

/// Solves c[0] + c[1] x + ... ± e = y at each of the points, for the coefficients and the error e.
fn level(samples: &[Sample], points: &[usize]) -> Vec<Wide> {
    let count = points.len() as i32 - 1;
    let mut equations = Vec::new();
    for (index, &point) in points.iter().enumerate() {
        let Sample { x, y } = &samples[point];
        let mut row: Vec<Wide> = (0..count).map(|exponent| x.power(exponent)).collect();
        row.push(whole(if index % 2 == 0 { 1 } else { -1 }));
        row.push(y.clone());
        equations.push(row);
    }
    let mut unknowns = solve(equations);
    unknowns.pop();
    unknowns
}

/// Gauss-Jordan elimination. Each row ends with its right-hand side.
fn solve(mut rows: Vec<Vec<Wide>>) -> Vec<Wide> {
    let size = rows.len();
    for column in 0..size {
        rows[column..].sort_by_key(|row| -row[column].abs());
        let divisor = rows[column][column].clone();
        let pivot: Vec<Wide> = rows[column]
            .drain(..)
            .map(|it| it / divisor.clone())
            .collect();
        for row in rows.iter_mut().filter(|row| !row.is_empty()) {
            let factor = row[column].clone();
            for (entry, above) in row.iter_mut().zip(&pivot) {
                *entry = entry.clone() - factor.clone() * above.clone();
            }
        }
        rows[column] = pivot;
    }
    rows.iter().map(|row| row[size].clone()).collect()
}
