//! Distribution and interchange, where they cannot change a result, and the new bounds of loops.

use super::affine::{self, Affine, Symbol, System, less};
use super::dependence::{Dependences, second};
use super::nest::{self, Loop, Names, Node, Scalars};
use super::scalars;

pub fn inside(context: &[Affine], loop_: &Loop) -> System {
    [context, &loop_.constraints()].concat()
}

/// The loop, and those inside it, cut into several wherever an inner loop starts or ends.
pub fn distribute(loop_: &Loop, context: &[Affine], names: &Names) -> Vec<Loop> {
    let inner = inside(context, loop_);
    let parts = |node: &Node| match node {
        Node::Loop(child) => distribute(child, &inner, names).into_iter().map(Node::Loop).collect(),
        _ => vec![node.clone()],
    };
    let whole = loop_.with_body(loop_.body().iter().flat_map(parts).collect());
    let (dependences, body) = (Dependences { loop_: &whole, context, names }, whole.body());
    let is_cut = |&at: &usize| {
        let (before, after) = body.split_at(at);
        body[at - 1..=at].iter().any(|node| node.as_loop().is_some())
            && crossing(before, after).is_empty()
            && dependences.conflict(after, before, &[dependences.later()]).is_none()
    };
    let ends: Vec<usize> =
        [0].into_iter().chain((1..body.len()).filter(is_cut)).chain([body.len()]).collect();
    ends.windows(2).map(|ends| whole.with_body(body[ends[0]..ends[1]].to_vec())).collect()
}

/// The scalars that both sides use and one of them writes.
pub fn crossing(before: &[Node], after: &[Node]) -> Scalars {
    let shared = &scalars::mentioned(before) & &scalars::mentioned(after);
    &shared & &(&scalars::written(before) | &scalars::written(after))
}

/// The lower and upper bounds that constraints put on a counter, and the constraints left over.
pub fn bounds(system: System, counter: Symbol) -> Option<([Vec<Affine>; 2], System)> {
    let (mut lower, mut upper, mut rest) = (Vec::new(), Vec::new(), System::new());
    for constraint in affine::simplified(system)? {
        match constraint.coefficient(counter) {
            0 => rest.push(constraint),
            1 => lower.push(-constraint.without(counter)),
            -1 => upper.push(constraint.without(counter) + 1),
            _ => return None,
        }
    }
    (!lower.is_empty() && !upper.is_empty()).then_some(([lower, upper], rest))
}

/// The loop between new bounds, without those that the context and the others imply.
pub fn between(loop_: &Loop, [lower, upper]: [Vec<Affine>; 2], context: &[Affine]) -> Loop {
    let mut bounded = Loop { lower, upper, ..loop_.clone() };
    for position in (0..bounded.lower.len() + bounded.upper.len()).rev() {
        let mut others = bounded.constraints();
        let own = others.remove(position);
        let (side, position) = match position.checked_sub(bounded.lower.len()) {
            Some(position) => (&mut bounded.upper, position),
            None => (&mut bounded.lower, position),
        };
        if side.len() > 1 && affine::implies(&[context, &others].concat(), &own) {
            side.remove(position);
        }
    }
    bounded
}

fn interchange(outer: &Loop, context: &[Affine], names: &Names) -> Option<Loop> {
    let (inner, dependences) = (outer.only_child()?, Dependences { loop_: outer, context, names });
    let is_reversed = [dependences.later(), less(second(inner.counter), inner.counter)];
    if !scalars::carried(inner).is_empty()
        || dependences.conflict(outer.body(), outer.body(), &is_reversed).is_some()
    {
        return None;
    }
    let both = inside(&outer.constraints(), inner);
    let (new_inner, _) = bounds(both.clone(), outer.counter)?;
    let (new_outer, _) = bounds(affine::eliminate(both, outer.counter)?, inner.counter)?;
    let hoisted = between(&inner.with_body(Vec::new()), new_outer, context);
    let sunk =
        between(&outer.with_scope(inner.scope.clone()), new_inner, &inside(context, &hoisted));
    Some(hoisted.with_body(vec![Node::Loop(sunk)]))
}

/// The loop, and each order of it in which one of the loops perfectly nested in it has come outermost.
pub fn permutations(loop_: &Loop, context: &[Affine], names: &Names) -> Vec<Loop> {
    /// The number of orders grows as a factorial, and a deeper nest's outer loops matter little.
    const MOST_HEIGHT: usize = 4;
    let mut orders = vec![loop_.clone()];
    if let Some(child) = loop_.only_child().filter(|_| nest::height(loop_.body()) < MOST_HEIGHT) {
        let inner = permutations(child, &inside(context, loop_), names).into_iter();
        orders.extend(inner.filter_map(|child| {
            interchange(&loop_.with_body(vec![Node::Loop(child)]), context, names)
        }));
    }
    orders
}
