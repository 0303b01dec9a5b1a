//! A loop nest whose bounds and subscripts are affine, as a tree that can be rearranged.

use std::collections::BTreeSet;
use std::rc::Rc;

use quintet_frontend::ir::{Operand, Operator, Type, Variable};
use quintet_frontend::source::Span;

use super::affine::{Affine, Symbol, System, at_most, less};

/// A plain value that the nest reads or computes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scalar(pub usize);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ArrayId(pub usize);

pub type Scalars = BTreeSet<Scalar>;

/// The symbols, scalars and arrays that a nest's nodes refer to by number.
#[derive(Clone, Default)]
pub struct Names {
    /// A symbol that is not a counter depends only on earlier symbols.
    pub symbols: Vec<Meaning>,
    pub scalars: Vec<ScalarInfo>,
    pub arrays: Vec<ArrayInfo>,
}

#[derive(Clone, PartialEq)]
pub enum Meaning {
    Counter,
    /// The variable's value when the nest starts.
    Variable(Variable),
    /// An array's `Extent` or `Length`.
    Size(Variable, Operator),
    Product(Affine, Affine),
    /// Rounded towards zero, and zero unless the divisor is positive.
    Quotient(Affine, Affine),
}

#[derive(Clone)]
pub struct ScalarInfo {
    pub type_: Type,
    pub variable: Option<Variable>,
    pub name: Option<Rc<str>>,
}

#[derive(Clone, PartialEq)]
pub struct ArrayInfo {
    /// `None` for scratch memory, which belongs to one iteration of a loop.
    pub variable: Option<Variable>,
    pub name: Option<Rc<str>>,
    pub element: Type,
    /// The size of each axis after the first.
    pub widths: Vec<Affine>,
}

#[derive(Clone, PartialEq)]
pub enum Source {
    Scalar(Scalar),
    Constant(Operand),
    /// An affine value, as an integer of a type that is known to be wide enough.
    Index(Affine, Type),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Access {
    pub array: ArrayId,
    pub subscripts: Vec<Affine>,
}

#[derive(Clone)]
pub enum Node {
    Compute {
        target: Scalar,
        operator: Operator,
        sources: Vec<Source>,
        span: Span,
    },
    Load {
        target: Scalar,
        access: Access,
    },
    Store {
        access: Access,
        source: Source,
    },
    If {
        condition: Source,
        branches: [Vec<Node>; 2],
    },
    /// Runs once if the constraints hold.
    When {
        constraints: System,
        scope: Scope,
    },
    Loop(Loop),
}

#[derive(Clone, Default)]
pub struct Scope {
    /// The scalars whose values neither enter nor leave one run of the body.
    pub private: Scalars,
    /// Temporary arrays, each with its number of elements.
    pub scratch: Vec<(ArrayId, Affine)>,
    pub body: Vec<Node>,
}

#[derive(Clone)]
pub struct Loop {
    pub counter: Symbol,
    /// The counter starts at the greatest of these.
    pub lower: Vec<Affine>,
    /// The counter stays below all of these.
    pub upper: Vec<Affine>,
    pub step: i64,
    pub scope: Scope,
    pub mode: Mode,
    /// Where to split the loop: the iterations on each side of this one are independent.
    pub pivot: Option<Affine>,
    pub is_threaded: bool,
    /// `None` for one that the user did not write, such as a whole-array operation's.
    pub name: Option<Rc<str>>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Plain,
    /// Unroll and jam: that many iterations share the inner loops.
    Jammed(usize),
    /// That many iterations at a time, one in each lane.
    Vector(usize),
    /// One strip of a strip-mined loop, in that many lanes. The symbol is the first lane's counter.
    Strip(usize, Symbol),
    /// Plain, and a sum of integers that LLVM can vectorise.
    Reduction,
    /// The checked copy of a reduction, which runs only if the sum may have overflowed.
    Retry,
}

impl Names {
    pub fn add_symbol(&mut self, meaning: Meaning) -> Symbol {
        let known =
            self.symbols.iter().position(|own| *own == meaning && meaning != Meaning::Counter);
        Symbol(known.unwrap_or_else(|| {
            self.symbols.push(meaning);
            self.symbols.len() - 1
        }))
    }

    pub fn add_scalar(&mut self, type_: Type) -> Scalar {
        self.scalars.push(ScalarInfo { type_, variable: None, name: None });
        Scalar(self.scalars.len() - 1)
    }

    /// An array of rows of that width, or with one axis.
    pub fn add_scratch(&mut self, element: Type, width: Option<i64>) -> ArrayId {
        let widths = width.map(Affine::from).into_iter().collect();
        self.arrays.push(ArrayInfo { variable: None, name: None, element, widths });
        ArrayId(self.arrays.len() - 1)
    }

    pub fn is_scratch(&self, access: &Access) -> bool {
        self.arrays[access.array.0].variable.is_none()
    }

    pub fn is_invariant(&self, value: &Affine) -> bool {
        value.terms.keys().all(|symbol| self.symbols[symbol.0] != Meaning::Counter)
    }

    pub fn type_of(&self, source: &Source) -> Type {
        match source {
            Source::Scalar(scalar) => self.scalars[scalar.0].type_.clone(),
            Source::Constant(constant) => constant.constant_type(),
            Source::Index(_, type_) => type_.clone(),
        }
    }

    pub fn may_stop(&self, node: &Node) -> bool {
        let Node::Compute { target, operator, sources, .. } = node else { return false };
        operator.may_stop_on_numbers(&self.type_of(&sources[0]), &self.scalars[target.0].type_)
    }
}

impl Access {
    pub fn mentions(&self, symbol: Symbol) -> bool {
        self.subscripts.iter().any(|subscript| subscript.mentions(symbol))
    }

    /// Whether the access has unit stride in this symbol.
    pub fn is_contiguous_in(&self, symbol: Symbol) -> bool {
        let Some((last, rest)) = self.subscripts.split_last() else { return false };
        last.coefficient(symbol) == 1 && !rest.iter().any(|subscript| subscript.mentions(symbol))
    }
}

impl Node {
    pub fn bodies(&self) -> impl Iterator<Item = &Vec<Node>> {
        match self {
            Node::If { branches, .. } => &branches[..],
            Node::When { scope, .. } | Node::Loop(Loop { scope, .. }) => {
                std::slice::from_ref(&scope.body)
            }
            _ => &[],
        }
        .iter()
    }

    pub fn bodies_mut(&mut self) -> impl Iterator<Item = &mut Vec<Node>> {
        match self {
            Node::If { branches, .. } => &mut branches[..],
            Node::When { scope, .. } | Node::Loop(Loop { scope, .. }) => {
                std::slice::from_mut(&mut scope.body)
            }
            _ => &mut [],
        }
        .iter_mut()
    }

    pub fn scope(&self) -> Option<&Scope> {
        match self {
            Node::When { scope, .. } | Node::Loop(Loop { scope, .. }) => Some(scope),
            _ => None,
        }
    }

    pub fn as_loop(&self) -> Option<&Loop> {
        if let Node::Loop(own) = self { Some(own) } else { None }
    }

    pub fn sources(&self) -> &[Source] {
        match self {
            Node::Compute { sources, .. } => sources,
            Node::Store { source: only, .. } | Node::If { condition: only, .. } => {
                std::slice::from_ref(only)
            }
            _ => &[],
        }
    }

    /// The scalars that this node itself reads.
    pub fn reads(&self) -> impl Iterator<Item = Scalar> {
        self.sources().iter().filter_map(|source| match source {
            Source::Scalar(scalar) => Some(*scalar),
            _ => None,
        })
    }

    pub fn target(&self) -> Option<Scalar> {
        match self {
            Node::Compute { target, .. } | Node::Load { target, .. } => Some(*target),
            _ => None,
        }
    }

    pub fn access(&self) -> Option<&Access> {
        match self {
            Node::Load { access, .. } | Node::Store { access, .. } => Some(access),
            _ => None,
        }
    }

    /// The affine expressions of this node, without those of the nodes inside it.
    pub fn sums_mut(&mut self) -> Vec<&mut Affine> {
        let (sources, sums): (&mut [Source], Vec<&mut Affine>) = match self {
            Node::Compute { sources, .. } => (sources, Vec::new()),
            Node::Load { access, .. } => (&mut [], access.subscripts.iter_mut().collect()),
            Node::Store { access, source } => {
                (std::slice::from_mut(source), access.subscripts.iter_mut().collect())
            }
            Node::If { condition, .. } => (std::slice::from_mut(condition), Vec::new()),
            Node::When { constraints, .. } => (&mut [], constraints.iter_mut().collect()),
            Node::Loop(own) => (&mut [], own.lower.iter_mut().chain(&mut own.upper).collect()),
        };
        let indices = sources.iter_mut().filter_map(|source| match source {
            Source::Index(index, _) => Some(index),
            _ => None,
        });
        indices.chain(sums).collect()
    }

    pub fn copy(target: Scalar, source: Source, span: Span) -> Node {
        Node::Compute { target, operator: Operator::Copy, sources: vec![source], span }
    }
}

/// Every node, each before those inside it.
pub fn all(nodes: &[Node]) -> Vec<&Node> {
    fn add<'a>(nodes: &'a [Node], found: &mut Vec<&'a Node>) {
        for node in nodes {
            found.push(node);
            node.bodies().for_each(|body| add(body, found));
        }
    }
    let mut found = Vec::new();
    add(nodes, &mut found);
    found
}

pub fn visit_mut(nodes: &mut [Node], action: &mut impl FnMut(&mut Node)) {
    for node in nodes {
        action(node);
        node.bodies_mut().for_each(|body| visit_mut(body, action));
    }
}

pub fn loops(nodes: &[Node]) -> impl Iterator<Item = &Loop> {
    all(nodes).into_iter().filter_map(Node::as_loop)
}

/// The depth of the deepest nest among the nodes.
pub fn height(nodes: &[Node]) -> usize {
    let of = |node: &Node| {
        usize::from(node.as_loop().is_some())
            + node.bodies().map(|body| height(body)).max().unwrap_or(0)
    };
    nodes.iter().map(of).max().unwrap_or(0)
}

impl Loop {
    pub fn body(&self) -> &[Node] {
        &self.scope.body
    }

    pub fn is_innermost(&self) -> bool {
        height(self.body()) == 0
    }

    /// The loop inside, if there is nothing beside it.
    pub fn only_child(&self) -> Option<&Loop> {
        if let [Node::Loop(child)] = self.body() { Some(child) } else { None }
    }

    pub fn constraints(&self) -> System {
        let lower = self.lower.iter().map(|bound| at_most(bound.clone(), self.counter));
        lower.chain(self.upper.iter().map(|bound| less(self.counter, bound.clone()))).collect()
    }

    /// The constraints under which the loop runs at least once.
    pub fn entry_constraints(&self) -> System {
        self.lower
            .iter()
            .flat_map(|low| self.upper.iter().map(|high| less(low.clone(), high.clone())))
            .collect()
    }

    pub fn bounds_mention(&self, symbol: Symbol) -> bool {
        self.lower.iter().chain(&self.upper).chain(&self.pivot).any(|bound| bound.mentions(symbol))
    }

    /// The most iterations that it can have, if its bounds alone say so.
    pub fn max_trip_count(&self) -> Option<i64> {
        let spans = self.entry_constraints().into_iter().filter_map(|span| span.as_constant());
        spans.min().map(|span| (span + self.step).max(0) / self.step)
    }

    pub fn with_scope(&self, scope: Scope) -> Loop {
        let (lower, upper, pivot, name) =
            (self.lower.clone(), self.upper.clone(), self.pivot.clone(), self.name.clone());
        Loop { lower, upper, scope, pivot, name, ..*self }
    }

    /// With this body, and those of its private scalars that the body needs.
    pub fn with_body(&self, body: Vec<Node>) -> Loop {
        let private = &self.scope.private & &super::scalars::mentioned(&body);
        self.with_scope(Scope { private, scratch: self.scope.scratch.clone(), body })
    }

    /// What `--explain` calls the loop.
    pub fn title(&self) -> String {
        self.name.as_ref().map_or("the operation".into(), |name| format!("`{name}`"))
    }
}
