//! Finds real repeated eigenvalues that rounding has split.
//!
//! Noise of size ε scatters a defective eigenvalue of multiplicity k over a circle of radius
//! ε^(1/k), so distance alone cannot tell it from a complex pair. Instead, two neighbours belong
//! together if noise could also put an eigenvalue midway between them. Their mean stays accurate.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::hessenberg::{hessenberg_in_place, hessenberg_in_place_scratch};
use faer::{Mat, MatRef, Par, c64};

use super::length;
use crate::Precision;
use crate::condition::irregular;

/// How many multiplications may go into testing neighbours, the closest first.
const BUDGET: usize = 1 << 23;

/// Replaces each split group among `values`, the eigenvalues of `a`, by its mean.
pub(super) fn merge_split_values(a: MatRef<f64>, values: &mut [c64], precision: Precision) {
    let (size, norm) = (a.nrows(), a.norm_l2());
    if size < 2 || !norm.is_normal() {
        return;
    }
    let points: Vec<_> = values.iter().map(|value| value / norm).collect();
    let links = links(&hessenberg(a / norm), &points, precision);
    let own_noise = 4.0 * f64::EPSILON * (size as f64).sqrt();
    let data_noise = own_noise.max(precision.epsilon());
    for noise in [own_noise, data_noise] {
        for group in groups(size, links.iter().filter(|link| link.distance <= noise)) {
            // The data may well be exact, so its own imprecision counts only where that avoids a
            // complex answer.
            if noise > own_noise && group.iter().all(|&index| values[index].im == 0.0) {
                continue;
            }
            let count = group.len() as f64;
            let mean = group.iter().map(|&index| points[index]).sum::<c64>() / count;
            // Squares cancel around a circle, but not among distinct values that are just sensitive.
            let squares: c64 = group.iter().map(|&index| (points[index] - mean).powu(2)).sum();
            let above = group.iter().filter(|&&index| points[index].im > 0.0).count();
            let below = group.iter().filter(|&&index| points[index].im < 0.0).count();
            if above == below && squares.norm() <= 64.0 * count * noise {
                let mean = group.iter().map(|&index| values[index].re).sum::<f64>() / count;
                for &index in &group {
                    values[index] = c64::from(mean);
                }
            }
        }
    }
}

struct Link {
    ends: [usize; 2],
    /// How far the matrix is from one that has an eigenvalue midway.
    distance: f64,
}

/// Tests the edges of the shortest spanning tree: no third point is nearer to their middles.
fn links(hessenberg: &[Vec<f64>], points: &[c64], precision: Precision) -> Vec<Link> {
    let mut edges = spanning_tree(points);
    edges.sort_by(|first, second| first.0.total_cmp(&second.0));
    let affordable = (BUDGET / points.len().pow(2)).max(8);
    let suspicious = 16.0 * precision.epsilon().sqrt();
    let mut links = Vec::new();
    for (position, (gap, ends)) in edges.into_iter().enumerate() {
        let [first, second] = ends.map(|end| points[end]);
        let distance = if gap <= 8.0 * f64::EPSILON {
            0.0
        } else if position < affordable || first.im.abs().max(second.im.abs()) + gap <= suspicious {
            distance_to_singular(hessenberg, (first + second) / 2.0)
        } else {
            continue;
        };
        links.push(Link { ends, distance });
    }
    links
}

/// Prim's algorithm. Gives each edge's length and ends.
fn spanning_tree(points: &[c64]) -> Vec<(f64, [usize; 2])> {
    let edge = |inside: usize, outside: usize| {
        ((points[inside] - points[outside]).norm_sqr().sqrt(), [inside, outside])
    };
    let mut frontier: Vec<_> = (1..points.len()).map(|outside| edge(0, outside)).collect();
    let mut tree = Vec::new();
    while let Some(nearest) = (0..frontier.len())
        .min_by(|&first, &second| frontier[first].0.total_cmp(&frontier[second].0))
    {
        let joined = frontier.swap_remove(nearest);
        for best in &mut frontier {
            let candidate = edge(joined.1[1], best.1[1]);
            if candidate.0 < best.0 {
                *best = candidate;
            }
        }
        tree.push(joined);
    }
    tree
}

fn groups<'a>(size: usize, links: impl Iterator<Item = &'a Link>) -> Vec<Vec<usize>> {
    let mut labels: Vec<_> = (0..size).collect();
    for link in links {
        let [kept, dropped] = link.ends.map(|end| labels[end]);
        for label in labels.iter_mut().filter(|label| **label == dropped) {
            *label = kept;
        }
    }
    let mut groups = vec![Vec::new(); size];
    for (index, label) in labels.into_iter().enumerate() {
        groups[label].push(index);
    }
    groups.retain(|group| group.len() > 1);
    groups
}

/// The rows of a similar matrix with one subdiagonal. What lies below that is to be ignored.
fn hessenberg(mut a: Mat<f64>) -> Vec<Vec<f64>> {
    let size = a.nrows();
    let block =
        faer::linalg::qr::no_pivoting::factor::recommended_block_size::<f64>(size - 1, size - 1);
    let scratch = hessenberg_in_place_scratch::<f64>(size, block, Par::Seq, Default::default());
    hessenberg_in_place(
        a.as_mut(),
        Mat::zeros(block, size - 1).as_mut(),
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(scratch)),
        Default::default(),
    );
    a.row_iter().map(|row| row.iter().copied().collect()).collect()
}

/// Estimates the smallest singular value of `hessenberg - shift`: rotates it to a triangle, which
/// has the same singular values, and takes a step of inverse iteration.
fn distance_to_singular(hessenberg: &[Vec<f64>], shift: c64) -> f64 {
    let size = hessenberg.len();
    let mut rows: Vec<Vec<c64>> =
        hessenberg.iter().map(|row| row.iter().map(c64::from).collect()).collect();
    for (index, row) in rows.iter_mut().enumerate() {
        row[index] -= shift;
    }
    for index in 0..size - 1 {
        let (upper, lower) = rows.split_at_mut(index + 1);
        let (upper, lower) = (&mut upper[index][index..], &mut lower[0][index..]);
        let radius = upper[0].norm().hypot(lower[0].re);
        let (cosine, sine) = (upper[0] / radius, lower[0].re / radius);
        for (top, bottom) in upper.iter_mut().zip(lower) {
            (*top, *bottom) =
                (cosine.conj() * *top + sine * *bottom, cosine * *bottom - sine * *top);
        }
    }
    let mut vector: Vec<_> = (0..size).map(|index| c64::from(irregular(index))).collect();
    for (index, row) in rows.iter().enumerate() {
        let solved = vector[index] / row[index].conj();
        vector[index] = solved;
        for (entry, value) in vector.iter_mut().zip(row).skip(index + 1) {
            *entry -= value.conj() * solved;
        }
    }
    let before = length(&vector);
    for (index, row) in rows.iter().enumerate().rev() {
        let known: c64 =
            vector.iter().zip(row).skip(index + 1).map(|(entry, value)| entry * value).sum();
        vector[index] = (vector[index] - known) / row[index];
    }
    let distance = before / length(&vector);
    // Only a singular matrix makes the substitutions overflow or divide by zero.
    if distance.is_finite() { distance } else { 0.0 }
}
