//! Strip-mining, tiling, packing, the blocking of recurrences, and scalar replacement.
//! A transformation gives `None` where it could change a result.

use super::affine::{self, Affine, System};
use super::dependence::{Dependences, references};
use super::nest::{self, Access, Loop, Meaning, Mode, Names, Node, Scope, Source};
use super::reordering::{between, bounds, crossing, inside};
use super::scalars;

/// A loop over strips of that many iterations, and in it the loop over one strip.
pub fn strip_mine(loop_: &Loop, iterations: usize, names: &mut Names) -> (Loop, Loop) {
    let counter = names.add_symbol(Meaning::Counter);
    let strips = Loop { counter, step: iterations as i64, ..loop_.with_body(Vec::new()) };
    let upper = loop_.upper.iter().cloned().chain([Affine::from(counter) + strips.step]).collect();
    (strips, Loop { lower: vec![counter.into()], upper, ..loop_.clone() })
}

/// Strip-mines the only child of `outer`, and moves the loop over strips outermost. Each strip
/// first packs the operands that all of `outer` shares, and then runs `outer` as `finish` plans it.
pub fn tile(
    outer: &Loop,
    lanes: usize,
    context: &[Affine],
    names: &mut Names,
    finish: impl FnOnce(Loop, &[Affine], &mut Names) -> Loop,
) -> Option<Loop> {
    let inner = outer.only_child()?;
    let both = inside(&outer.constraints(), inner);
    bounds(both.clone(), outer.counter)?;
    let (hull, guards) = bounds(affine::eliminate(both, outer.counter)?, inner.counter)?;
    let hull = between(&inner.with_body(Vec::new()), hull, context);
    // Independence is tested on the interchanged loops, for any two values of `outer`'s counter.
    let swapped = hull.with_body(vec![Node::Loop(outer.with_scope(inner.scope.clone()))]);
    if !are_independent(&swapped, inner, context, names) {
        return None;
    }

    let (strips, slice) = strip_mine(&hull, lanes, names);
    let (mode, mut context) = (Mode::Strip(lanes, strips.counter), inside(context, &strips));
    let own =
        [[&inner.lower[..], &slice.lower].concat(), [&inner.upper[..], &slice.upper].concat()];
    // Each iteration of `outer` has at least one lane to work on.
    let both = inside(
        &outer.constraints(),
        &Loop { lower: own[0].clone(), upper: own[1].clone(), ..hull.clone() },
    );
    let (rows, mut constraints) = bounds(affine::eliminate(both, inner.counter)?, outer.counter)?;
    constraints.extend(guards);
    constraints.retain(|constraint| !affine::implies(&context, constraint));
    context.extend(constraints.clone());
    let rows = between(outer, rows, &context);
    let mut columns = Loop { mode, ..between(inner, own, &inside(&context, &rows)) };

    let mut scope = pack(&mut columns, &Loop { mode, ..slice }, outer, names);
    scope.body.push(Node::Loop(finish(rows.with_body(vec![Node::Loop(columns)]), &context, names)));
    Some(strips.with_body(vec![Node::When { constraints, scope }]))
}

/// Whether the iterations of `swapped` are independent, given that its body runs only within
/// `inner`'s bounds.
fn are_independent(swapped: &Loop, inner: &Loop, context: &[Affine], names: &Names) -> bool {
    let Some(rows) = swapped.only_child() else { return false };
    let scope = Scope { body: rows.body().to_vec(), ..rows.scope.clone() };
    let rows = rows.with_scope(Scope {
        body: vec![Node::When { constraints: inner.constraints(), scope }],
        ..Scope::default()
    });
    Dependences { loop_: &swapped.with_body(vec![Node::Loop(rows)]), context, names }
        .are_independent()
}

/// Copies what the loops in `columns` read for every iteration of `rows` to scratch memory, a strip
/// wide, where it is contiguous and stays in the cache. Gives the scope that does the copying.
fn pack(columns: &mut Loop, slice: &Loop, rows: &Loop, names: &mut Names) -> Scope {
    let Mode::Strip(lanes, first) = slice.mode else { return Scope::default() };
    let written: Vec<_> = references(rows.body(), names)
        .iter()
        .filter(|own| own.is_write)
        .map(|own| own.access.array)
        .collect();
    let mut scope = Scope::default();
    for node in &mut columns.scope.body {
        let Node::Loop(depth) = node else { continue };
        let ([lower], [upper], false) =
            (&depth.lower[..], &depth.upper[..], depth.bounds_mention(rows.counter))
        else {
            continue;
        };
        let (empty, length) =
            (depth.with_body(Vec::new()), (upper.clone() - lower.clone()) * lanes as i64);
        let subscripts =
            vec![Affine::from(depth.counter) - lower.clone(), Affine::from(slice.counter) - first];
        let mut packed: Vec<(Access, Access)> = Vec::new();
        for node in &mut depth.scope.body {
            let Node::Load { access, .. } = node else { continue };
            let is_shared = access.mentions(slice.counter)
                && access.mentions(empty.counter)
                && !access.mentions(rows.counter);
            if !is_shared || written.contains(&access.array) {
                continue;
            }
            if !packed.iter().any(|(original, _)| original == access) {
                let element = names.arrays[access.array.0].element.clone();
                let (array, value) = (
                    names.add_scratch(element.clone(), Some(lanes as i64)),
                    names.add_scalar(element),
                );
                let copy = Access { array, subscripts: subscripts.clone() };
                let body = vec![
                    Node::Load { target: value, access: access.clone() },
                    Node::Store { access: copy.clone(), source: Source::Scalar(value) },
                ];
                let row =
                    slice.with_scope(Scope { private: [value].into(), body, ..Scope::default() });
                scope.scratch.push((array, length.clone()));
                scope.body.push(Node::Loop(empty.with_body(vec![Node::Loop(row)])));
                packed.push((access.clone(), copy));
            }
            *access = packed
                .iter()
                .find(|(original, _)| original == access)
                .map_or(access.clone(), |found| found.1.clone());
        }
    }
    scope
}

/// Blocks a recurrence whose inner loop runs up to the outer counter. Gives the loop over blocks
/// and its two parts: independent iterations for what earlier blocks contribute, and then the rest.
pub fn block(
    loop_: &Loop,
    iterations: usize,
    context: &[Affine],
    names: &mut Names,
) -> Option<(Loop, [Loop; 2])> {
    let position = loop_.body().iter().position(|node| node.as_loop().is_some())?;
    let (before, after) = (&loop_.body()[..position], &loop_.body()[position + 1..]);
    let inner = loop_.body()[position].as_loop().filter(|inner| inner.is_innermost())?;
    let [end] = &inner.upper[..] else { return None };
    let has_fixed_start = !inner.lower.iter().any(|bound| bound.mentions(loop_.counter));
    if end.coefficient(loop_.counter) != 1
        || !has_fixed_start
        || nest::height(before) > 0
        || !scalars::carried(loop_).is_empty()
    {
        return None;
    }
    let (mut blocks, slice) = strip_mine(loop_, iterations, names);
    let context = inside(context, &blocks);
    let middle = end.substitute(loop_.counter, &blocks.counter.into());
    let early = Loop { upper: vec![middle.clone()], ..inner.clone() };
    let late = between(
        inner,
        [[&inner.lower[..], &[middle]].concat(), inner.upper.clone()],
        &inside(&context, &slice),
    );
    let mut first = [before, &[Node::Loop(early)]].concat();
    let mut second = [&[Node::Loop(late)], after].concat();

    let dependences = Dependences { loop_: &slice, context: &context, names };
    if dependences.conflict(&second, &first, &[dependences.later()]).is_some() {
        return None;
    }
    // The scalars that pass from the first part to the second wait in memory.
    for scalar in &crossing(&first, &second) & &scalars::written(&first) {
        let array = names.add_scratch(names.scalars[scalar.0].type_.clone(), None);
        let access =
            Access { array, subscripts: vec![Affine::from(loop_.counter) - blocks.counter] };
        blocks.scope.scratch.push((array, blocks.step.into()));
        first.push(Node::Store { access: access.clone(), source: Source::Scalar(scalar) });
        second.insert(0, Node::Load { target: scalar, access });
    }
    let parts = [first, second].map(|body| slice.with_body(body));
    Dependences { loop_: &parts[0], context: &context, names }
        .are_independent()
        .then_some((blocks, parts))
}

/// Scalar replacement: an element that every iteration writes is loaded before the innermost
/// loop, kept in a scalar, and stored after it.
pub fn replace_by_scalars(mut loop_: Loop, context: &[Affine], names: &mut Names) -> Node {
    let all = references(loop_.body(), names);
    let dependences = Dependences { loop_: &loop_, context, names };
    let is_alone = |own: &&super::dependence::Reference| {
        own.is_write
            && !own.access.mentions(loop_.counter)
            && all.iter().any(|other| other.access == own.access && !other.is_conditional)
            && all.iter().all(|other| {
                other.access == own.access || !dependences.may_conflict(own, other, &[])
            })
    };
    let mut held: Vec<Access> = all.iter().filter(is_alone).map(|own| own.access.clone()).collect();
    held.sort();
    held.dedup();
    if held.is_empty() {
        return Node::Loop(loop_);
    }
    let (mut scope, mut stores, span) = (Scope::default(), Vec::new(), loop_.span);
    for access in held {
        let register = names.add_scalar(names.arrays[access.array.0].element.clone());
        nest::visit_mut(&mut loop_.scope.body, &mut |node| match node {
            Node::Load { target, access: own } if *own == access => {
                *node = Node::copy(*target, Source::Scalar(register), span)
            }
            Node::Store { access: own, source } if *own == access => {
                *node = Node::copy(register, source.clone(), span)
            }
            _ => {}
        });
        scope.private.insert(register);
        scope.body.push(Node::Load { target: register, access: access.clone() });
        stores.push(Node::Store { access, source: Source::Scalar(register) });
    }
    let constraints: System = loop_.entry_constraints();
    scope.body.extend([Node::Loop(loop_)].into_iter().chain(stores));
    Node::When { constraints, scope }
}
