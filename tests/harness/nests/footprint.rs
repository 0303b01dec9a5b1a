//! Measures a nest at given sizes: its iterations, and the least shapes that hold its subscripts.
//!
//! The shapes are tight wherever the bounds allow, so that a check made too early or too widely
//! stops the program.

use std::collections::BTreeMap;

use super::model::{Affine, Condition, SIZES, Statement};

pub struct Footprint {
    pub sizes: [i64; 3],
    pub shapes: BTreeMap<char, Vec<i64>>,
    /// No statement runs more often than this.
    pub iterations: i64,
    /// The names whose cells lie in one array, with the sizes that part their rows.
    flat: BTreeMap<char, char>,
}

#[derive(Clone)]
struct Reach {
    ranges: BTreeMap<char, (i64, i64)>,
    /// Subscripts that a guard keeps under a limit.
    limits: Vec<(Affine, i64)>,
    iterations: i64,
}

impl Footprint {
    pub fn measure(nest: &mut [Statement], sizes: [i64; 3], flat: &BTreeMap<char, char>) -> Self {
        let mut footprint =
            Self { sizes, shapes: BTreeMap::new(), iterations: 1, flat: flat.clone() };
        let ranges = SIZES.into_iter().zip(sizes.map(|size| (size, size))).collect();
        footprint.visit(nest, &Reach { ranges, limits: Vec::new(), iterations: 1 });
        footprint
    }

    pub fn cells(&self) -> i64 {
        let cells = |shape: &Vec<i64>| shape.iter().copied().fold(1, i64::saturating_mul);
        self.shapes.values().map(cells).fold(0, i64::saturating_add)
    }

    fn visit(&mut self, body: &mut [Statement], reach: &Reach) {
        self.iterations = self.iterations.max(reach.iterations);
        for statement in body {
            for place in statement.places() {
                let mut highest: Vec<_> =
                    place.subscripts.iter().map(|subscript| reach.highest(subscript)).collect();
                if let Some(width) = self.flat.get(&place.name) {
                    let width = reach.ranges[width].1;
                    highest =
                        Vec::from_iter(highest.into_iter().reduce(|row, at| row * width + at));
                }
                let shape = self.shapes.entry(place.name).or_insert(vec![0; highest.len()]);
                if reach.iterations > 0 {
                    for (length, highest) in shape.iter_mut().zip(highest) {
                        *length = (*length).max(highest + 1);
                    }
                }
            }
            let mut inside = reach.clone();
            match statement {
                Statement::Loop(inner) => {
                    let (low, high) = (reach.range(&inner.start).0, reach.range(&inner.end).1 - 1);
                    inside.ranges.insert(inner.counter, (low, high));
                    inside.iterations = inside.iterations.saturating_mul((high - low + 1).max(0));
                    self.visit(&mut inner.body, &inside);
                }
                Statement::If(condition, then, otherwise) => {
                    if let Condition::Indices(subscript, "<", limit) = condition {
                        inside.limits.push((subscript.clone(), reach.range(limit).1 - 1));
                    }
                    self.visit(then, &inside);
                    self.visit(otherwise, reach);
                }
                Statement::Store(_) | Statement::Leave(..) => {}
            }
        }
    }
}

impl Reach {
    fn range(&self, affine: &Affine) -> (i64, i64) {
        let start = (affine.constant, affine.constant);
        affine.terms.iter().fold(start, |(low, high), (coefficient, name)| {
            let (first, last) = self.ranges[name];
            let (least, most) = if *coefficient > 0 { (first, last) } else { (last, first) };
            (low + coefficient * least, high + coefficient * most)
        })
    }

    fn highest(&self, subscript: &Affine) -> i64 {
        let limits = self.limits.iter().filter(|limit| limit.0 == *subscript).map(|limit| limit.1);
        limits.fold(self.range(subscript).1, i64::min)
    }
}
