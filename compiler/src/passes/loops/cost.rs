//! Roughly how many cycles a nest takes, to choose between its arrangements.
//!
//! The figures are those of a recent x86 core. Only their proportions matter.

use quintet_frontend::ir::{Arithmetic, Mathematics, Operator};

use super::affine::Symbol;
use super::nest::{self, Access, Loop, Mode, Names, Node};
use super::scalars;

/// The trip count assumed for a loop whose bounds are known only at run time.
const USUAL_TRIP_COUNT: f64 = 500.0;
const LOOP_ENTRY: f64 = 6.0;
/// Threads may be absent or busy, so they count for less than they can give.
const ON_THREADS: f64 = 0.75;
/// The cycles from one float addition to the next that needs its result.
const LATENCY: f64 = 3.0;

// The cycles for each element that is read or written, by its pattern of access.
const NEAR: f64 = 0.1;
const PACKED: f64 = 0.2;
const REUSED_STRIP: f64 = 0.3;
const STREAMED: f64 = 0.4;
const FRESH_STRIP: f64 = 0.6;
const GATHERED: f64 = 2.0;
const ACROSS_ROWS: f64 = 4.0;
/// Added for an access that moves one element, not a vector.
const SINGLE: f64 = 0.4;

/// The loops round a node.
#[derive(Clone, Copy, Default)]
struct Place<'a> {
    innermost: Option<&'a Loop>,
    parent: Option<Symbol>,
    /// A counter, and how many of its iterations run at once.
    lanes: Option<(Symbol, f64)>,
    jam: Option<(Symbol, f64)>,
    /// The counter of the loop between a strip and the loop over strips.
    rows: Option<Symbol>,
}

pub struct Model<'a> {
    pub names: &'a Names,
    pub vector_bytes: usize,
}

/// A node's cost, as a multiple of a simple operation's.
pub fn weight(node: &Node, names: &Names) -> f64 {
    match node {
        Node::Compute { operator, .. } => match operator {
            Operator::Copy => 0.0,
            Operator::Native(_) | Operator::Table(..) => 50.0,
            Operator::Mathematics(Mathematics::SquareRoot)
            | Operator::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder) => 10.0,
            _ if names.may_stop(node) => 3.0,
            _ => 1.0,
        },
        _ => 1.0,
    }
}

/// The mean length of a loop that runs from the start of its parent's block up to its counter.
fn trip_count_in_block(loop_: &Loop, parent: &Loop) -> Option<i64> {
    let mut spans = loop_.entry_constraints();
    spans.retain(|span| span.coefficient(parent.counter) > 0);
    let longest = spans
        .iter()
        .flat_map(|span| parent.upper.iter().map(|end| span.substitute(parent.counter, end)));
    longest.filter_map(|span| span.as_constant()).min().map(|longest| longest / 2)
}

impl Model<'_> {
    pub fn cycles(&self, nodes: &[Node]) -> f64 {
        self.of_nodes(nodes, Place::default())
    }

    fn of_nodes(&self, nodes: &[Node], place: Place) -> f64 {
        let cost = |node: &Node| match node {
            Node::Loop(own) => self.of_loop(own, place),
            Node::When { scope, .. } => self.of_nodes(&scope.body, place),
            Node::Load { access, .. } | Node::Store { access, .. } => self.of_access(access, place),
            _ => {
                let share = match (place.lanes, node.target()) {
                    (Some(_), Some(target)) => {
                        self.names.scalars[target.0].type_.bytes() as f64 / self.vector_bytes as f64
                    }
                    (Some(_), None) => 0.1,
                    (None, _) => 0.5,
                };
                share * weight(node, self.names)
                    + node.bodies().map(|body| self.of_nodes(body, place)).sum::<f64>()
            }
        };
        nodes.iter().map(cost).sum()
    }

    fn of_loop(&self, loop_: &Loop, outer: Place) -> f64 {
        let parent = outer.innermost.map(|parent| parent.counter);
        let mut place = Place { innermost: Some(loop_), parent, ..outer };
        match loop_.mode {
            Mode::Jammed(copies) => place.jam = Some((loop_.counter, copies as f64)),
            Mode::Vector(lanes) => place.lanes = Some((loop_.counter, lanes as f64)),
            Mode::Strip(lanes, first) => {
                place.lanes = Some((loop_.counter, lanes as f64));
                place.rows = parent.filter(|&parent| parent != first);
            }
            Mode::Retry => return 0.0,
            Mode::Plain | Mode::Reduction => {}
        }
        let together = |place: Place| {
            place.lanes.map_or(1.0, |lanes| lanes.1) * place.jam.map_or(1.0, |jam| jam.1)
        };
        let mut body = self.of_nodes(loop_.body(), place);
        if loop_.mode == Mode::Reduction {
            body /= 4.0;
        } else if loop_.is_innermost()
            && scalars::carried(loop_).iter().any(|own| self.names.scalars[own.0].type_.is_real())
        {
            body = body.max(LATENCY / together(place)) + LATENCY / together(place) / 4.0;
        }
        let iterations =
            loop_.max_trip_count().or_else(|| trip_count_in_block(loop_, outer.innermost?));
        let iterations =
            iterations.map_or(USUAL_TRIP_COUNT / loop_.step as f64, |iterations| iterations as f64);
        LOOP_ENTRY / together(outer)
            + iterations * body * if loop_.is_threaded { ON_THREADS } else { 1.0 }
    }

    fn of_access(&self, access: &Access, place: Place) -> f64 {
        let Some(innermost) = place.innermost else { return SINGLE };
        let mentions =
            |symbol: Option<Symbol>| symbol.is_some_and(|symbol| access.mentions(symbol));
        let stores = || {
            nest::all(innermost.body())
                .into_iter()
                .filter(|node| matches!(node, Node::Store { .. }))
        };
        let is_overwritten = stores()
            .filter_map(Node::access)
            .any(|other| other.array == access.array && other != access);
        let shared_by = |iterations: Option<(Symbol, f64)>| {
            iterations.filter(|own| !access.mentions(own.0)).map_or(1.0, |own| own.1)
        };
        let copies = if is_overwritten { 1.0 } else { shared_by(place.jam) };
        let along_row = if mentions(place.parent) { STREAMED } else { NEAR };
        let changes_row = |symbol: Symbol| {
            let Some((last, rest)) = access.subscripts.split_last() else { return false };
            last.coefficient(symbol).abs() > 4
                || rest.iter().any(|subscript| subscript.mentions(symbol))
        };
        let each = match place.lanes.map(|lanes| lanes.0).filter(|&lane| access.mentions(lane)) {
            Some(lane) if !access.is_contiguous_in(lane) => {
                GATHERED + if changes_row(lane) { ACROSS_ROWS } else { 0.0 }
            }
            Some(_) if self.names.is_scratch(access) => PACKED,
            Some(lane) if lane == innermost.counter => along_row,
            Some(_) if !access.mentions(innermost.counter) => 0.0,
            Some(_) if place.rows.is_some() && !mentions(place.rows) => REUSED_STRIP,
            Some(_) => FRESH_STRIP,
            None if !access.mentions(innermost.counter) => {
                if is_overwritten {
                    SINGLE
                } else {
                    0.0
                }
            }
            None if !changes_row(innermost.counter) => SINGLE + along_row,
            None => {
                SINGLE
                    + ACROSS_ROWS
                        / place
                            .jam
                            .filter(|jam| access.is_contiguous_in(jam.0))
                            .map_or(1.0, |jam| jam.1)
            }
        };
        let scale = self.names.arrays[access.array.0].element.bytes() as f64 / 8.0;
        each * if each < GATHERED && place.lanes.is_some() { scale } else { 1.0 }
            / copies
            / shared_by(place.lanes)
    }
}
