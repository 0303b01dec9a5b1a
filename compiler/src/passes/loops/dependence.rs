//! Dependence analysis: whether one iteration can write an element that another reads or writes.
//!
//! Each question is a system of inequalities on the counters of both iterations. "No" is certain,
//! and "yes" only means that the system was not refuted.

use super::affine::{self, Affine, Symbol, System, at_most, equal, less};
use super::nest::{Access, ArrayId, Loop, Names, Node};
use super::scalars;

/// An access, and where it stands in the nodes that it was found in.
#[derive(PartialEq)]
pub struct Reference<'a> {
    pub access: &'a Access,
    pub is_write: bool,
    pub is_conditional: bool,
    /// The position and the counter of each enclosing loop, and last the position of the access.
    /// All the nodes between two loops have the same position.
    path: Vec<(usize, Option<Symbol>)>,
    domain: System,
    counters: Vec<Symbol>,
}

/// Scratch memory is left out, since no two iterations share it.
pub fn references<'a>(nodes: &'a [Node], names: &Names) -> Vec<Reference<'a>> {
    fn add<'a>(nodes: &'a [Node], outer: &Reference, found: &mut Vec<Reference<'a>>) {
        let mut place = 0;
        for node in nodes {
            let (mut path, mut domain, mut counters) =
                (outer.path.clone(), outer.domain.clone(), outer.counters.clone());
            let has_scope = usize::from(node.scope().is_some());
            path.extend(
                (!outer.is_conditional)
                    .then_some((place + has_scope, node.as_loop().map(|own| own.counter))),
            );
            place += 2 * has_scope;
            match node {
                Node::Loop(own) => {
                    domain.extend(own.constraints());
                    counters.push(own.counter);
                }
                Node::When { constraints, .. } => domain.extend_from_slice(constraints),
                _ => {}
            }
            let is_conditional = outer.is_conditional || matches!(node, Node::If { .. });
            let is_write = matches!(node, Node::Store { .. });
            let own = Reference {
                access: node.access().unwrap_or(&NOWHERE),
                is_write,
                is_conditional,
                path,
                domain,
                counters,
            };
            node.bodies().for_each(|body| add(body, &own, found));
            if node.access().is_some() && !found.contains(&own) {
                found.push(own);
            }
        }
    }
    static NOWHERE: Access = Access { array: ArrayId(0), subscripts: Vec::new() };
    let (path, domain, counters) = Default::default();
    let top = Reference {
        access: &NOWHERE,
        is_write: false,
        is_conditional: false,
        path,
        domain,
        counters,
    };
    let mut found = Vec::new();
    add(nodes, &top, &mut found);
    found.retain(|reference| !names.is_scratch(reference.access));
    found
}

/// The same counter in the second of two iterations.
pub fn second(counter: Symbol) -> Affine {
    Symbol(usize::MAX - counter.0).into()
}

/// The dependence tests for one loop, whose surrounding counters are the same in both iterations.
pub struct Dependences<'a> {
    pub loop_: &'a Loop,
    /// What holds wherever the loop stands.
    pub context: &'a [Affine],
    pub names: &'a Names,
}

impl Dependences<'_> {
    /// Whether the two references, in the loop's body, can conflict where `extra` holds.
    pub fn may_conflict(&self, first: &Reference, other: &Reference, extra: &[Affine]) -> bool {
        if first.access.array != other.access.array || !(first.is_write || other.is_write) {
            return false;
        }
        let counters = || other.counters.iter().chain([&self.loop_.counter]);
        let renamed = |sum: &Affine| {
            counters().fold(sum.clone(), |sum, &counter| sum.substitute(counter, &second(counter)))
        };
        let own = self.loop_.constraints();
        let mut system = [self.context, extra, &own, &first.domain].concat();
        system.extend(own.iter().chain(&other.domain).map(renamed));
        let subscripts = first.access.subscripts.iter().zip(&other.access.subscripts);
        system.extend(subscripts.flat_map(|(left, right)| equal(left.clone(), renamed(right))));
        affine::may_hold(system)
    }

    /// That the second iteration comes after the first.
    pub fn later(&self) -> Affine {
        at_most(Affine::from(self.loop_.counter) + self.loop_.step, second(self.loop_.counter))
    }

    /// An array that `first` and then `other` can conflict on, where `extra` holds.
    pub fn conflict(&self, first: &[Node], other: &[Node], extra: &[Affine]) -> Option<ArrayId> {
        let others = references(other, self.names);
        let meets =
            |own: &Reference| others.iter().any(|other| self.may_conflict(own, other, extra));
        references(first, self.names).into_iter().find(meets).map(|own| own.access.array)
    }

    /// An array through which an iteration can depend on an earlier one.
    pub fn carried_array(&self) -> Option<ArrayId> {
        self.conflict(self.loop_.body(), self.loop_.body(), &[self.later()])
    }

    pub fn are_independent(&self) -> bool {
        scalars::carried(self.loop_).is_empty() && self.carried_array().is_none()
    }

    /// `Some` if the iterations are independent. It holds a pivot if the loop must be split there.
    pub fn independence(&self) -> Option<Option<Affine>> {
        if !scalars::carried(self.loop_).is_empty() {
            return None;
        } else if self.carried_array().is_none() {
            return Some(None);
        }
        let (counter, body) = (self.loop_.counter, self.loop_.body());
        let splits = |pivot: &Affine| {
            let sides = [less(second(counter), pivot.clone()), less(pivot.clone(), counter)];
            sides.into_iter().all(|side| self.conflict(body, body, &[self.later(), side]).is_none())
        };
        self.pivots().into_iter().filter(|_| self.loop_.step == 1).find(splits).map(Some)
    }

    /// The iterations that write a row or an element that every iteration reads.
    fn pivots(&self) -> Vec<Affine> {
        let (counter, all) = (self.loop_.counter, references(self.loop_.body(), self.names));
        let mut pivots = Vec::new();
        for write in all.iter().filter(|own| own.is_write) {
            for read in all.iter().filter(|own| own.access.array == write.access.array) {
                let subscripts = write.access.subscripts.iter().zip(&read.access.subscripts);
                let crossings = subscripts.filter(|(written, read)| {
                    written.coefficient(counter) == 1 && !read.mentions(counter)
                });
                let is_outside = |pivot: &Affine| {
                    !write.counters.iter().chain(&read.counters).any(|&inner| pivot.mentions(inner))
                };
                pivots.extend(
                    crossings
                        .map(|(written, read)| read.clone() - written.without(counter))
                        .filter(is_outside),
                );
            }
        }
        pivots.sort();
        pivots.dedup();
        pivots
    }

    /// Whether running each part of the body for several iterations, before the next part, keeps
    /// every conflict in order.
    pub fn can_share_inner_loops(&self) -> bool {
        let all = references(self.loop_.body(), self.names);
        !all.iter().any(|first| all.iter().any(|other| self.would_overtake(first, other)))
    }

    /// Whether `other`, in a later iteration, can conflict with `first` from earlier in the body.
    fn would_overtake(&self, first: &Reference, other: &Reference) -> bool {
        let mut extra = vec![self.later()];
        for (&(own, counter), &(others, _)) in first.path.iter().zip(&other.path) {
            if own != others {
                return others < own && self.may_conflict(first, other, &extra);
            }
            if let Some(counter) = counter {
                if self.may_conflict(
                    first,
                    other,
                    &[&extra[..], &[less(second(counter), counter)]].concat(),
                ) {
                    return true;
                }
                extra.extend(equal(counter.into(), second(counter)));
            }
        }
        false
    }
}
