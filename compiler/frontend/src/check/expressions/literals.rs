//! Numbers, and arrays, tuples and matrices written in brackets.

use quintet_abi::MAXIMUM_RANK;

use crate::check::calls::lang_items::LangItem;
use crate::check::types::lattice::{innermost, widen};
use crate::check::types::value::{Origin, Shape, Value};
use crate::check::{Checked, Checker};
use crate::diagnostic::{Diagnostic, counted};
use crate::ir::{Operand, Operator, Type};
use crate::source::Span;
use crate::syntax::ast::{Expression, ExpressionKind};

/// An array literal as a tree, with its leaves already checked.
enum Node {
    Leaf(Value),
    Group { items: Vec<Node>, is_tuple: bool, span: Span },
}

fn may_be_row(column: &Type) -> bool {
    !matches!(innermost(column), Type::Text | Type::Bool)
}

impl Node {
    /// The items, if this is a group that holds only columns.
    fn columns(&self) -> Option<Vec<Value>> {
        let Node::Group { items, .. } = self else { return None };
        let column = |item: &Node| match item {
            Node::Leaf(value) if matches!(value.type_.present(), Type::Column(_)) => {
                Some(value.clone())
            }
            _ => None,
        };
        items.iter().map(column).collect::<Option<Vec<_>>>().filter(|all| !all.is_empty())
    }

    fn span(&self) -> Span {
        match self {
            Node::Leaf(value) => value.span,
            Node::Group { span, .. } => *span,
        }
    }

    /// The nesting depth of the scalars, if all are at the same depth.
    fn depth(&self) -> Option<usize> {
        match self {
            Node::Leaf(value) => (value.rank() == 0).then_some(0),
            Node::Group { items, .. } => {
                let first = items.first().map_or(Some(0), Node::depth)?;
                items.iter().skip(1).all(|item| item.depth() == Some(first)).then_some(first + 1)
            }
        }
    }

    /// This group, its first item, the first item of that, and so on while they are groups.
    fn firsts(&self) -> impl Iterator<Item = (&[Node], bool, Span)> {
        fn group(node: &Node) -> Option<(&[Node], bool, Span)> {
            match node {
                Node::Group { items, is_tuple, span } => Some((items, *is_tuple, *span)),
                Node::Leaf(_) => None,
            }
        }
        std::iter::successors(group(self), |(items, ..)| group(items.first()?))
    }

    /// The length and span of the first group at each level.
    fn levels(&self) -> Vec<(usize, Span)> {
        self.firsts().map(|(items, _, span)| (items.len(), span)).collect()
    }

    /// Whether the groups form a non-empty rectangular matrix of numbers.
    fn is_matrix(&self) -> bool {
        let (levels, mut values) = (self.levels(), Vec::new());
        levels.len() <= MAXIMUM_RANK
            && self.flatten(&levels, &mut values).is_ok()
            && !values.is_empty()
            && values.iter().all(|value| value.type_.is_number())
    }

    /// Collects the values row by row, or reports a ragged row.
    fn flatten(&self, levels: &[(usize, Span)], values: &mut Vec<Value>) -> Result<(), Diagnostic> {
        match (self, levels) {
            (Node::Leaf(value), _) => values.push(value.clone()),
            (Node::Group { items, span, .. }, [(length, first), ..]) if items.len() != *length => {
                let message = "shape mismatch: the rows of a matrix must all have the same length";
                let diagnostic =
                    Diagnostic::new(*span, message).label(counted(items.len(), "element"));
                let mut diagnostic = diagnostic.related(*first, counted(*length, "element"));
                if first.end == span.start && items.len() == 1 {
                    diagnostic = diagnostic.note(
                        "brackets after a literal are more rows; to index it, put it in a variable",
                    );
                }
                return Err(diagnostic);
            }
            (Node::Group { items, .. }, _) => {
                items.iter().try_for_each(|item| item.flatten(&levels[1..], values))?
            }
        }
        Ok(())
    }
}

impl Checker<'_> {
    /// An `int` if it fits in one, and otherwise a `long`.
    pub(crate) fn integer(&mut self, number: i128, span: Span) -> Checked<Value> {
        let Ok(long) = i64::try_from(number) else {
            let diagnostic = Diagnostic::new(span, "this number does not fit in 64 bits");
            return Err(self.report(
                diagnostic.note("with a decimal point it would be a floating-point number"),
            ));
        };
        Ok(match i32::try_from(long) {
            Ok(int) if self.frame.rules().int.integer() == Type::Int => {
                Value::new(Operand::Int(int), Type::Int, span)
            }
            _ => Value::long(long, span),
        })
    }

    pub(crate) fn decimal(double: f64, float: f32, expected: Option<&Type>, span: Span) -> Value {
        if float.is_finite() && expected.is_some_and(|expected| innermost(expected) == Type::Float)
        {
            return Value::new(Operand::Float(float), Type::Float, span);
        }
        Value {
            origin: Origin::Decimal(float),
            ..Value::new(Operand::Double(double), Type::Double, span)
        }
    }

    pub(crate) fn array_literal(
        &mut self,
        expression: &Expression,
        expected: Option<&Type>,
    ) -> Checked<Value> {
        let node = self.node(expression, expected)?;
        // `[t.a, t.b]` is a matrix, unless columns are expected or one holds strings or bools.
        let wants_columns = matches!(expected.and_then(Type::element), Some(Type::Column(_)));
        match node.columns() {
            Some(columns) if wants_columns || columns.iter().any(|own| !may_be_row(&own.type_)) => {
                self.array_of(columns, expression.span)
            }
            _ => self.build(node),
        }
    }

    /// JME's `[n]` and `[r][c]`.
    pub(crate) fn blank_array(&mut self, sizes: &[Expression], span: Span) -> Checked<Value> {
        let sizes = self.each(sizes, |checker, size| {
            checker.value(size, None).and_then(|size| checker.index(&size))
        })?;
        let type_ = Type::array(Type::none(), sizes.len());
        Ok(self.apply(
            Operator::NewArray { is_zeroed: true },
            &sizes.iter().collect::<Vec<_>>(),
            type_,
            span,
        ))
    }

    fn node(&mut self, expression: &Expression, expected: Option<&Type>) -> Checked<Node> {
        let (ExpressionKind::Array(items) | ExpressionKind::Tuple(items)) = &expression.kind else {
            return self.value(expression, expected).map(Node::Leaf);
        };
        let items = self.each(items, |checker, item| checker.node(item, expected))?;
        Ok(Node::Group {
            items,
            is_tuple: matches!(expression.kind, ExpressionKind::Tuple(_)),
            span: expression.span,
        })
    }

    fn build(&mut self, node: Node) -> Checked<Value> {
        let (depth, span, nests) = (node.depth(), node.span(), self.frame.rules().nests_arrays);
        let is_matrix = nests && depth.is_some() && node.is_matrix();
        let mut value = match node {
            Node::Leaf(value) => return Ok(value),
            Node::Group { items, .. } if nests && depth != Some(1) && !is_matrix => {
                let rows = self.each(items, Self::build)?;
                self.array_of(rows, span)?
            }
            Node::Group { .. } if depth.is_some() => self.build_flat(&node)?,
            Node::Group { items, .. } => {
                let rows = self.each(items, Self::build)?;
                self.stack(rows, span)?
            }
        };
        if value.type_.as_array().is_some_and(|array| array.rank == 2 && array.has_tuples) {
            value.origin = Origin::RowOfTuples;
        }
        Ok(value)
    }

    /// Builds a literal whose leaves are all scalars as one array, with no intermediate rows.
    fn build_flat(&mut self, node: &Node) -> Checked<Value> {
        let span = node.span();
        let levels = node.levels();
        let mut values = Vec::new();
        node.flatten(&levels, &mut values).map_err(|diagnostic| self.report(diagnostic))?;
        let values = self.widen_together(values)?;
        let element = self.common_type(&values)?;
        self.check_matrix(&element, levels.len(), span)?;
        let values = self.each(values, |checker, value| checker.convert(value, &element))?;

        let has_tuples = node.firsts().last().is_some_and(|(_, is_tuple, _)| is_tuple);
        let sizes: Vec<usize> = levels.iter().map(|&(length, _)| length).collect();
        let (type_, shape) = (
            Type::shaped(element, sizes.len(), has_tuples),
            Shape::of(sizes.iter().copied().map(Some)),
        );
        let is_texts =
            sizes.len() == 1 && values.iter().all(|value| value.literal_text().is_some());
        let array = self
            .apply(Operator::ArrayOf(sizes), &values.iter().collect::<Vec<_>>(), type_, span)
            .with_shape(shape);
        Ok(if is_texts { Value { origin: Origin::Texts(values.into()), ..array } } else { array })
    }

    /// The one-dimensional array of these values.
    fn array_of(&mut self, values: Vec<Value>, span: Span) -> Checked<Value> {
        let values = self.widen_together(values)?;
        let element = self.common_type(&values)?;
        let values = self.each(values, |checker, value| checker.convert(value, &element))?;
        Ok(self.apply(
            Operator::ArrayOf(vec![values.len()]),
            &values.iter().collect::<Vec<_>>(),
            Type::array(element, 1),
            span,
        ))
    }

    /// The matrix that has these arrays as its rows.
    pub(crate) fn stack(&mut self, rows: Vec<Value>, span: Span) -> Checked<Value> {
        let rows = self.each(rows, |checker, row| match row.type_.present() {
            Type::Column(_) => checker.convert(row, &Type::array(Type::Double, 1)),
            _ => checker.present(row, "for a row"),
        })?;
        let mut shape = Shape::UNKNOWN;
        for row in &rows {
            match shape.both(row.shape).filter(|_| row.rank() == rows[0].rank()) {
                Some(both) => shape = both,
                None => return Err(self.shape_mismatch("the rows of a matrix", &rows[0], row)),
            }
        }
        let row_type = self.common_type(&rows)?;
        let row = row_type.as_array().expect("a group that is not flat has an array in it");
        let type_ = Type::shaped(row.element.clone(), row.rank + 1, row.has_tuples);
        self.check_matrix(&row.element, row.rank + 1, span)?;
        let count = rows.len();
        let rows = self.array_of(rows, span)?;
        Ok(self
            .call_library_for(LangItem::Stack, vec![rows], Some(&type_), span)?
            .with_shape(shape.stacked(count)))
    }

    fn check_matrix(&mut self, element: &Type, rank: usize, span: Span) -> Checked<()> {
        let element = element.present();
        if rank > MAXIMUM_RANK {
            return self.error(
                span,
                format!("a matrix has at most {MAXIMUM_RANK} dimensions, and this has {rank}"),
            );
        }
        if rank > 1
            && self.frame.rules().has_numeric_matrices
            && !(element.is_number() || matches!(element, Type::Bool | Type::Never | Type::Any))
        {
            return self
                .error(span, format!("a matrix holds numbers, not {}", self.spell(element)));
        }
        Ok(())
    }

    /// The literal's element type. Beside a `float`, a decimal literal is not a `double`.
    fn common_type(&mut self, values: &[Value]) -> Checked<Type> {
        let has_floats = values.iter().any(|value| value.type_ == Type::Float);
        let mut common = Type::Never;
        for value in values
            .iter()
            .filter(|value| !(has_floats && matches!(value.origin, Origin::Decimal(_))))
        {
            // Anonymous records with different fields may be mixed, as `any`.
            let is_record =
                |type_: &Type| matches!(type_.present(), Type::Record(own) if own.name.is_none());
            let tagged = (is_record(&common) && is_record(&value.type_)).then_some(Type::Any);
            let Some(wider) = widen(&common, &value.type_).or(tagged) else {
                let (given, others) = (self.spell(&value.type_), self.spell(&common));
                let message =
                    format!("the elements must have one type, but these mix {others} and {given}");
                let diagnostic =
                    Diagnostic::new(value.span, message).label(format!("this is {given}"));
                return Err(
                    self.report(diagnostic.related(values[0].span, format!("this is {others}")))
                );
            };
            common = wider;
        }
        Ok(common)
    }
}
