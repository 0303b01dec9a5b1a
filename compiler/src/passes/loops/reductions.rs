//! Lets a sum of integers run in vectors, though it is tested for overflow.
//!
//! The sum wraps, and the loop also tracks its least and greatest terms. If those show that a
//! partial sum could have overflowed, the checked loop runs again from the start.

use quintet_frontend::ir::{Arithmetic, Comparison, Mathematics, Operand, Operator, Type};

use super::affine::Affine;
use super::nest::{self, Loop, Names, Node, Scalar, Scope, Source};
use super::scalars;

/// Adds nodes that compute new scalars.
struct Writer<'a> {
    names: &'a mut Names,
    scope: Scope,
    loop_: &'a Loop,
}

impl Writer<'_> {
    fn compute(&mut self, type_: &Type, operator: Operator, sources: Vec<Source>) -> Source {
        let target = self.names.add_scalar(type_.clone());
        self.scope.private.insert(target);
        self.scope.body.push(Node::Compute { target, operator, sources, span: self.loop_.span });
        Source::Scalar(target)
    }

    fn real(&mut self, operation: Arithmetic, left: Source, right: Source) -> Source {
        self.compute(&Type::Double, Operator::Arithmetic(operation), vec![left, right])
    }

    fn magnitude(&mut self, integer: Source) -> Source {
        let real = self.compute(&Type::Double, Operator::Convert, vec![integer]);
        self.compute(&Type::Double, Operator::Mathematics(Mathematics::Absolute), vec![real])
    }
}

/// `None` unless this innermost loop stores nothing, and its only carried scalar is such a sum.
pub fn vectorised(loop_: &Loop, names: &mut Names) -> Option<Node> {
    let [total] = Vec::from_iter(scalars::carried(loop_))[..] else { return None };
    let ([lower], [upper]) = (&loop_.lower[..], &loop_.upper[..]) else { return None };
    let (sum, term) = only_addition(loop_, total, names)?;
    let (type_, span) = (names.scalars[total.0].type_.clone(), loop_.span);
    let mut writer = Writer { names, scope: Scope::default(), loop_ };
    let start = writer.compute(&type_, Operator::Copy, vec![Source::Scalar(total)]);
    let extremes = [Comparison::Less, Comparison::Greater].map(|comparison| {
        (
            comparison,
            writer.compute(
                &type_,
                Operator::Copy,
                vec![Source::Constant(Operand::Zero(type_.clone()))],
            ),
        )
    });

    let mut fast = loop_.clone();
    let mut tracking = Vec::new();
    for (comparison, extreme) in &extremes {
        let (is_beyond, Source::Scalar(target)) =
            (writer.names.add_scalar(Type::Bool), extreme.clone())
        else {
            return None;
        };
        fast.scope.private.insert(is_beyond);
        let sources = vec![term.clone(), extreme.clone()];
        tracking.push(Node::Compute {
            target: is_beyond,
            operator: Operator::Compare(*comparison),
            sources: sources.clone(),
            span,
        });
        tracking.push(Node::Compute {
            target,
            operator: Operator::Select,
            sources: [vec![Source::Scalar(is_beyond)], sources].concat(),
            span,
        });
    }
    wrap(&mut fast.scope.body, sum, &tracking);
    writer.scope.body.push(Node::Loop(Loop { mode: nest::Mode::Reduction, ..fast }));

    let [low, high] = extremes.map(|(_, extreme)| writer.magnitude(extreme));
    let iterations: Affine = upper.clone() - lower.clone();
    let (largest, iterations) = (
        writer.real(Arithmetic::Add, low, high),
        writer.magnitude(Source::Index(iterations, Type::Long)),
    );
    let (growth, base) =
        (writer.real(Arithmetic::Multiply, largest, iterations), writer.magnitude(start.clone()));
    let reach = writer.real(Arithmetic::Add, growth, base);
    // The margin below the type's maximum is far wider than the rounding error of the doubles.
    let limit = Source::Constant(Operand::Double(0.99 * 2f64.powi(8 * type_.bytes() as i32 - 1)));
    let condition =
        writer.compute(&Type::Bool, Operator::Compare(Comparison::Greater), vec![reach, limit]);
    let again = vec![
        Node::copy(total, start, span),
        Node::Loop(Loop { mode: nest::Mode::Retry, ..loop_.clone() }),
    ];
    writer.scope.body.push(Node::If { condition, branches: [again, Vec::new()] });
    Some(Node::When { constraints: loop_.entry_constraints(), scope: writer.scope })
}

/// If `total` changes only by `total = total + term`, and nothing else can fail or is stored: the
/// scalar that holds that sum, and the term.
fn only_addition(loop_: &Loop, total: Scalar, names: &Names) -> Option<(Scalar, Source)> {
    let all = nest::all(loop_.body());
    let only = |test: &dyn Fn(&Node) -> bool| {
        let mut found = all.iter().copied().filter(|node| test(node));
        found.next().filter(|_| found.next().is_none())
    };
    let addition = only(&|node| names.may_stop(node) || matches!(node, Node::Store { .. }))?;
    let Node::Compute { target: sum, operator: Operator::Arithmetic(operation), sources, .. } =
        addition
    else {
        return None;
    };
    let term = match (operation, &sources[..], Source::Scalar(total)) {
        (Arithmetic::Add | Arithmetic::Subtract, [own, term], total)
            if *own == total && *term != total =>
        {
            term
        }
        (Arithmetic::Add, [term, own], total) if *own == total && *term != total => term,
        _ => return None,
    };
    let update = only(&|node| node.target() == Some(total))?;
    let is_read_once = |scalar| only(&|node| node.reads().any(|read| read == scalar)).is_some();
    let is_copy = matches!(update, Node::Compute { operator: Operator::Copy, sources, .. } if sources[0] == Source::Scalar(*sum));
    let is_set_once = only(&|node| node.target() == Some(*sum)).is_some();
    (is_copy && is_set_once && is_read_once(total) && is_read_once(*sum))
        .then(|| (*sum, term.clone()))
}

fn wrap(nodes: &mut Vec<Node>, sum: Scalar, tracking: &[Node]) {
    nodes.iter_mut().flat_map(Node::bodies_mut).for_each(|body| wrap(body, sum, tracking));
    let Some(position) = nodes.iter().position(|node| node.target() == Some(sum)) else { return };
    if let Node::Compute { operator, .. } = &mut nodes[position]
        && let Operator::Arithmetic(operation) = *operator
    {
        *operator = Operator::Wrapping(operation);
    }
    nodes.splice(position..position, tracking.iter().cloned());
}
