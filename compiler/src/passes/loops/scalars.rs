//! Which scalars a nest needs, and which of them pass a value from one iteration to the next.

use quintet_frontend::ir::Operator;

use super::affine::Symbol;
use super::nest::{self, Loop, Names, Node, Scalar, Scalars, Source};

/// Drops what nothing reads, unless it can fail, and gives each loop its private scalars.
pub fn remove_dead_code(nodes: &mut [Node], outputs: &Scalars, names: &Names) {
    let mut needed = outputs.clone();
    let is_kept = |node: &Node, needed: &Scalars| {
        node.target().is_none_or(|target| needed.contains(&target)) || names.may_stop(node)
    };
    let mut count = usize::MAX;
    while std::mem::replace(&mut count, needed.len()) != needed.len() {
        for node in nest::all(nodes).into_iter().rev() {
            if is_kept(node, &needed) {
                needed.extend(node.reads());
            }
        }
    }
    nest::visit_mut(nodes, &mut |node| {
        node.bodies_mut().for_each(|body| body.retain(|inner| is_kept(inner, &needed)));
    });
    live_before(nodes, outputs.clone());
}

/// A copy of the loops that computes only the final values of counters: the outputs that the nest
/// never reads, and sets only to a constant or an index. Left in the nest, they would be carried.
pub fn last_values(nodes: &[Node], outputs: &Scalars) -> Vec<Node> {
    fn keep(nodes: &[Node], wanted: &Scalars) -> Vec<Node> {
        let kept = |node: &Node| match node {
            Node::Loop(own) => Some(keep(own.body(), wanted))
                .filter(|body| !body.is_empty())
                .map(|body| Node::Loop(own.with_body(body))),
            _ => node.target().filter(|target| wanted.contains(target)).map(|_| node.clone()),
        };
        nodes.iter().filter_map(kept).collect()
    }
    let mut wanted = outputs.clone();
    for node in nest::all(nodes) {
        let is_simple = matches!(node, Node::Compute { operator: Operator::Copy, .. })
            && node.reads().next().is_none();
        let mut unfit: Scalars = node.reads().chain(node.target().filter(|_| !is_simple)).collect();
        if let Node::If { branches, .. } = node {
            unfit.extend(branches.iter().flat_map(|branch| written(branch)));
        }
        wanted = &wanted - &unfit;
    }
    keep(nodes, &wanted)
}

fn live_before(nodes: &mut [Node], mut live: Scalars) -> Scalars {
    for node in nodes.iter_mut().rev() {
        match node {
            Node::Loop(Loop { scope, .. }) => {
                // The first pass finds what is live at the head. The second updates inner loops.
                live = &live | &live_before(&mut scope.body, Scalars::new());
                live_before(&mut scope.body, live.clone());
                scope.private = &written(&scope.body) - &live;
            }
            Node::If { branches: [then, otherwise], .. } => {
                live = &live_before(then, live.clone()) | &live_before(otherwise, live);
            }
            _ => live.retain(|&scalar| Some(scalar) != node.target()),
        }
        live.extend(node.reads());
    }
    live
}

fn free(nodes: &[Node], own: &impl Fn(&Node) -> Vec<Scalar>) -> Scalars {
    let mut found = Scalars::new();
    for node in nodes {
        found.extend(own(node));
        let inner = node.bodies().flat_map(|body| free(body, own));
        found.extend(
            inner.filter(|scalar| node.scope().is_none_or(|scope| !scope.private.contains(scalar))),
        );
    }
    found
}

/// Leaves out those that are private to a loop among the nodes, as `mentioned` does.
pub fn written(nodes: &[Node]) -> Scalars {
    free(nodes, &|node| node.target().into_iter().collect())
}

pub fn mentioned(nodes: &[Node]) -> Scalars {
    free(nodes, &|node| node.reads().chain(node.target()).collect())
}

/// The loop-carried scalars, and those that are read after the loop.
pub fn carried(loop_: &Loop) -> Scalars {
    &written(loop_.body()) - &loop_.scope.private
}

/// The scalars that may differ between the iterations of the loop with this counter.
pub fn varying(nodes: &[Node], counter: Symbol) -> Scalars {
    fn spread(nodes: &[Node], counter: Symbol, is_chosen: bool, found: &mut Scalars) {
        for node in nodes {
            let varies = is_chosen
                || node.access().is_some_and(|access| access.mentions(counter))
                || node.sources().iter().any(|source| match source {
                    Source::Scalar(scalar) => found.contains(scalar),
                    Source::Index(index, _) => index.mentions(counter),
                    Source::Constant(_) => false,
                });
            found.extend(node.target().filter(|_| varies));
            node.bodies().for_each(|body| spread(body, counter, varies, found));
        }
    }
    let (mut found, mut count) = (Scalars::new(), usize::MAX);
    while std::mem::replace(&mut count, found.len()) != found.len() {
        spread(nodes, counter, false, &mut found);
    }
    found
}
