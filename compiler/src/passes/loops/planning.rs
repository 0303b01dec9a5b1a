//! Tries each legal arrangement of a nest, and keeps the one that the cost model likes best.

use quintet_frontend::ir::VectorUnit;

use super::affine::Affine;
use super::cost::Model;
use super::dependence::Dependences;
use super::nest::{self, Loop, Mode, Names, Node, Scope};
use super::reordering::{distribute, inside, permutations};
use super::vectors::{self, lanes_of};
use super::{reductions, scalars, tiling};

/// The model is rough, so a more involved arrangement must cost at most this share of the best.
const WORTH_A_CHANGE: f64 = 0.87;
/// The limit on the nodes in a jammed loop, counted over all its copies.
const MOST_JAMMED_NODES: usize = 260;
/// The limit on the arrangements tried for one nest, so that a deep nest compiles quickly.
const MOST_TRIES: usize = 600;

pub struct Planner {
    pub names: Names,
    unit: Option<VectorUnit>,
    tries: usize,
}

/// The nest's new nodes, and its names with those that they add.
pub fn plan(root: &Loop, names: &Names, unit: Option<VectorUnit>) -> (Vec<Node>, Names) {
    let mut planner = Planner { names: names.clone(), unit, tries: 0 };
    let mut nodes = planner.best(root, &[]);
    thread(&mut nodes, &[], &planner.names, true);
    (nodes, planner.names)
}

/// Marks the outermost loops whose iterations can run on several threads.
/// Innermost loops are seldom long enough, and count only `with_innermost`.
fn thread(nodes: &mut [Node], context: &[Affine], names: &Names, with_innermost: bool) {
    /// A loop with a short body is never worth a thread for fewer iterations than this.
    const FEWEST_ITERATIONS: i64 = 2000;
    for node in nodes {
        let Node::Loop(loop_) = node else {
            node.bodies_mut().for_each(|body| thread(body, context, names, with_innermost));
            continue;
        };
        let fewest = if nest::loops(loop_.body())
            .all(|inner| inner.max_trip_count().is_some_and(|iterations| iterations < 20))
        {
            FEWEST_ITERATIONS
        } else {
            2
        };
        if matches!(loop_.mode, Mode::Strip(..))
            || loop_.is_innermost() && !with_innermost
            || loop_.max_trip_count().is_some_and(|iterations| iterations < fewest / loop_.step)
        {
            continue;
        }
        if let Some(pivot) = (Dependences { loop_, context, names }).independence() {
            (loop_.is_threaded, loop_.pivot) = (true, pivot);
        } else if loop_.mode == Mode::Plain && loop_.step == 1 {
            let inner = inside(context, loop_);
            thread(&mut loop_.scope.body, &inner, names, with_innermost);
        }
    }
}

impl Planner {
    /// With a `context`, the cost of each candidate allows for the threads that it could use.
    fn cheapest(
        &mut self,
        candidates: impl IntoIterator<Item = Vec<Node>>,
        context: Option<&[Affine]>,
    ) -> Vec<Node> {
        let model =
            Model { names: &self.names, vector_bytes: self.unit.map_or(16, VectorUnit::bytes) };
        let mut best = (f64::INFINITY, Vec::new());
        for candidate in candidates {
            self.tries += 1;
            let mut threaded = candidate.clone();
            if let Some(context) = context {
                thread(&mut threaded, context, &self.names, false);
            }
            let cycles = model.cycles(&threaded);
            if cycles < best.0 * WORTH_A_CHANGE {
                best = (cycles, candidate);
            }
        }
        best.1
    }

    fn best(&mut self, loop_: &Loop, context: &[Affine]) -> Vec<Node> {
        if loop_.is_innermost() {
            let single = vec![self.innermost(loop_, context)];
            let reduction = self
                .unit
                .filter(|_| loop_.max_trip_count().is_none_or(|iterations| iterations > 32));
            let reduction = reduction.and_then(|_| reductions::vectorised(loop_, &mut self.names));
            return self.cheapest(
                [single].into_iter().chain(reduction.map(|reduction| vec![reduction])),
                None,
            );
        } else if self.tries > MOST_TRIES {
            return self.plain(loop_, context);
        }
        let mut candidates = vec![self.best_order(loop_, context)];
        let parts = distribute(loop_, context, &self.names);
        if parts.len() > 1 {
            candidates.push(parts.iter().flat_map(|part| self.best_order(part, context)).collect());
        }
        self.cheapest(candidates, Some(context))
    }

    fn best_order(&mut self, loop_: &Loop, context: &[Affine]) -> Vec<Node> {
        if loop_.is_innermost() {
            return self.best(loop_, context);
        }
        let mut candidates = Vec::new();
        for order in permutations(loop_, context, &self.names) {
            let mut modes = vec![self.plain(&order, context)];
            modes.extend(self.jam_or_vectorise(&order, context).into_iter().map(|own| vec![own]));
            if let Some(child) = order.only_child() {
                for child in permutations(child, &inside(context, &order), &self.names) {
                    let outer = order.with_body(vec![Node::Loop(child)]);
                    let widths: &[usize] =
                        if self.unit == Some(VectorUnit::Avx512) { &[4] } else { &[2, 4] };
                    modes.extend(
                        widths.iter().filter_map(|&vectors| self.tiled(&outer, vectors, context)),
                    );
                }
            }
            modes.extend(
                [8, 32]
                    .into_iter()
                    .filter_map(|iterations| self.blocked(&order, iterations, context)),
            );
            candidates.push(self.cheapest(modes, Some(context)));
        }
        self.cheapest(candidates, Some(context))
    }

    /// The loop with `plan` applied to each loop directly inside it.
    fn with_children(
        &mut self,
        loop_: &Loop,
        context: &[Affine],
        plan: fn(&mut Self, &Loop, &[Affine]) -> Vec<Node>,
    ) -> Loop {
        fn apply(nodes: &[Node], plan: &mut impl FnMut(&Loop) -> Vec<Node>) -> Vec<Node> {
            let planned = |node: &Node| match node {
                Node::Loop(child) => plan(child),
                Node::If { condition, branches } => {
                    vec![Node::If {
                        condition: condition.clone(),
                        branches: branches.each_ref().map(|own| apply(own, plan)),
                    }]
                }
                _ => vec![node.clone()],
            };
            nodes.iter().flat_map(planned).collect()
        }
        let inner = inside(context, loop_);
        loop_.with_body(apply(loop_.body(), &mut |child| plan(self, child, &inner)))
    }

    fn plain(&mut self, loop_: &Loop, context: &[Affine]) -> Vec<Node> {
        vec![Node::Loop(self.with_children(loop_, context, Self::best))]
    }

    fn innermost(&mut self, loop_: &Loop, context: &[Affine]) -> Node {
        let mut candidates =
            vec![vec![tiling::replace_by_scalars(loop_.clone(), context, &mut self.names)]];
        if let Some(lanes) = self.unit.map(|unit| lanes_of(loop_, unit, &self.names))
            && vectors::objection(loop_, &self.names).is_none()
            && let Some(pivot) = (Dependences { loop_, context, names: &self.names }).independence()
        {
            candidates.push(vec![Node::Loop(Loop {
                mode: Mode::Vector(lanes),
                pivot,
                ..loop_.clone()
            })]);
        }
        self.cheapest(candidates, None).remove(0)
    }

    /// The loop without vectors, but with its accumulators in registers.
    fn scalar(&mut self, loop_: &Loop, context: &[Affine]) -> Vec<Node> {
        vec![match loop_.is_innermost() {
            true => tiling::replace_by_scalars(loop_.clone(), context, &mut self.names),
            false => Node::Loop(self.with_children(loop_, context, Self::scalar)),
        }]
    }

    /// The candidates that unroll and jam an outer loop, or vectorise it.
    fn jam_or_vectorise(&mut self, loop_: &Loop, context: &[Affine]) -> Vec<Node> {
        let mut ways = Vec::new();
        if nest::height(loop_.body()) == 1 {
            let planned = self.with_children(loop_, context, |planner, child, context| {
                vec![planner.innermost(child, context)]
            });
            let most = 12 / accumulators(&planned);
            let copies =
                [2, 4, 8].into_iter().filter(|&copies| copies <= most && (copies > 2 || most < 4));
            ways.extend(
                copies
                    .filter_map(|copies| jammed(&planned, copies, context, &self.names))
                    .map(Node::Loop),
            );
        }
        if let Some(lanes) = self.strip_lanes(loop_, 4)
            && (Dependences { loop_, context, names: &self.names }).are_independent()
        {
            let (strips, slice) = tiling::strip_mine(loop_, lanes, &mut self.names);
            let slice = self.with_children(&slice, &inside(context, &strips), Self::scalar);
            ways.push(Node::Loop(strips.with_body(vec![Node::Loop(Loop {
                mode: Mode::Strip(lanes, strips.counter),
                ..slice
            })])));
        }
        ways
    }

    /// The width of a strip of that many vectors, or fewer for many accumulators.
    fn strip_lanes(&self, loop_: &Loop, vectors: usize) -> Option<usize> {
        let unit = self.unit.filter(|_| {
            !loop_.is_innermost() && vectors::objection(loop_, &self.names).is_none()
        })?;
        let vectors = if accumulators(loop_) > 2 { vectors / 2 } else { vectors };
        Some((lanes_of(loop_, unit, &self.names) * vectors).min(64))
    }

    /// A tile is that many vectors wide.
    fn tiled(&mut self, outer: &Loop, vectors: usize, context: &[Affine]) -> Option<Vec<Node>> {
        // The vector registers that a tile's accumulators may take.
        let registers = if self.unit? == VectorUnit::Avx512 { 24 } else { 8 };
        let lanes = self.strip_lanes(outer.only_child()?, vectors)?;
        let (unit, tries) = (self.unit, self.tries);
        let finish = |rows: Loop, context: &[Affine], names: &mut Names| {
            let mut planner = Planner { names: std::mem::take(names), unit, tries };
            let rows = planner.with_children(&rows, context, Self::scalar);
            *names = planner.names;
            let most = (registers / vectors / accumulators(&rows))
                .min(MOST_JAMMED_NODES / nest::all(rows.body()).len());
            jammed(&rows, most, context, names).unwrap_or(rows)
        };
        Some(vec![Node::Loop(tiling::tile(outer, lanes, context, &mut self.names, finish)?)])
    }

    fn blocked(
        &mut self,
        loop_: &Loop,
        iterations: usize,
        context: &[Affine],
    ) -> Option<Vec<Node>> {
        let (blocks, [first, second]) = tiling::block(loop_, iterations, context, &mut self.names)?;
        let inner = inside(context, &blocks);
        let ways: Vec<_> =
            self.jam_or_vectorise(&first, &inner).into_iter().map(|own| vec![own]).collect();
        let body = [
            Some(self.cheapest(ways, None)).filter(|first| !first.is_empty())?,
            self.scalar(&second, &inner),
        ]
        .concat();
        Some(vec![Node::Loop(blocks.with_scope(Scope { body, ..blocks.scope.clone() }))])
    }
}

/// The most values that one of the innermost loops carries between iterations, and at least one.
fn accumulators(loop_: &Loop) -> usize {
    let innermost = nest::loops(loop_.body()).filter(|inner| inner.is_innermost());
    innermost.map(|inner| scalars::carried(inner).len()).max().unwrap_or(0).max(1)
}

/// Unroll and jam, of a loop whose inner loops have their modes.
fn jammed(loop_: &Loop, copies: usize, context: &[Affine], names: &Names) -> Option<Loop> {
    let (counter, all) = (loop_.counter, nest::all(loop_.body()));
    let is_shared = |node: &&Node| match node {
        Node::Loop(inner) => {
            matches!(inner.mode, Mode::Strip(..)) || !inner.bounds_mention(counter)
        }
        Node::When { constraints, .. } => !constraints.iter().any(|own| own.mentions(counter)),
        _ => node.bodies().all(|body| nest::height(body) == 0),
    };
    // A loop-carried scalar is updated in order only within one run of straight-line code.
    let carried = scalars::carried(loop_);
    let runs =
        loop_.body().chunk_by(|left, right| left.scope().is_none() && right.scope().is_none());
    let touching: Vec<_> =
        runs.filter(|own| !scalars::mentioned(own).is_disjoint(&carried)).collect();
    let is_legal = copies > 1
        && all.len() * copies <= MOST_JAMMED_NODES
        && loop_.max_trip_count().is_none_or(|iterations| iterations >= copies as i64)
        && all.iter().all(is_shared)
        && touching.len() <= 1
        && touching.iter().all(|own| own[0].scope().is_none())
        && Dependences { loop_, context, names }.can_share_inner_loops();
    is_legal.then(|| Loop { mode: Mode::Jammed(copies), ..loop_.clone() })
}
