//! Compiles a map whose result goes into a statistic or a column to a fused kernel: a function that
//! computes one batch of elements, and that the runtime calls for each batch. It reads columns in place.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use quintet_abi::{BATCH, Reduction};
use quintet_frontend::ir::{
    self, Action, Arithmetic, Builder, Function, FunctionId, Indexing, LibCall, LocalId, Operand,
    Operator, Statement, Type,
};
use quintet_frontend::source::Span;

use super::chains::{can_sink, leave_shape_check};
use super::optionals::{Splitter, is_splittable};
use super::window::names_column;
use super::{Fusion, Window};

enum Sink {
    Reduction(Reduction),
    /// With the column whose name it takes.
    Column(Operand),
}

/// The map that a statement's operand comes from, and the statements that lead from one to the other.
struct Chain {
    sink: Sink,
    positions: Vec<usize>,
}

/// It runs before [`column_step`], so that a column that is made only for a statistic is not made.
pub fn reduction_step(fusion: &mut Fusion, window: &mut Window, statement: Statement) -> Statement {
    fuse(fusion, window, statement, |call, operands| {
        Some((Sink::Reduction(reduction(call)?), &operands[0]))
    })
}

pub fn column_step(fusion: &mut Fusion, window: &mut Window, statement: Statement) -> Statement {
    fuse(fusion, window, statement, |call, operands| {
        (call == LibCall::ColumnLike).then(|| (Sink::Column(operands[0].clone()), &operands[1]))
    })
}

/// If this call can consume a fused kernel: how, and the operand that holds the values.
type Recogniser = for<'a> fn(LibCall, &'a [Operand]) -> Option<(Sink, &'a Operand)>;

fn fuse(
    fusion: &mut Fusion,
    window: &mut Window,
    statement: Statement,
    recognise: Recogniser,
) -> Statement {
    let (Some(chain), Some(target)) =
        (chain(fusion, window, &statement, recognise), statement.assigned().pop())
    else {
        return statement;
    };
    let (map, position) =
        (window.take(&chain.positions), chain.positions[chain.positions.len() - 1]);
    let Statement { action: Action::Map { mut inputs, body, result, .. }, span } = map.clone()
    else {
        unreachable!("a chain starts with a map")
    };
    let mut arrays: Vec<Operand> = inputs.iter().map(|(_, array)| array.clone()).collect();
    read_columns_in_place(window, &mut arrays);
    leave_shape_check(window, position, arrays.clone(), &map);
    inputs.iter_mut().zip(&arrays).for_each(|(input, array)| input.1 = array.clone());

    let element = match (&chain.sink, window.function.type_of(&result).present()) {
        (Sink::Column(_), Type::Bool) => Type::Bool,
        (_, given) => {
            if given.is_real() {
                Type::Double
            } else {
                Type::Long
            }
        }
    };
    let (kernel, captured) = kernel(window.function, &inputs, &body, (&result, &element), span);
    let kernel_id = FunctionId(fusion.first_added + fusion.added.len());
    fusion.added.push(kernel);

    let mut builder = Builder::new(window.function, span);

    let length = crate::passes::maps::length(&mut builder, &arrays[0]);
    builder.span = statement.span;
    let wanted = builder.function[target].type_.clone();
    let (call, last, given, detail) = match chain.sink {
        Sink::Reduction(reduction) => {
            let detail = "is fused with its statistic, makes no array, and runs on all threads if it is long";
            (LibCall::FusedReduction, Operand::Long(reduction as i64), Type::Any, detail)
        }
        Sink::Column(model) => {
            let detail = "writes straight into its column, and runs on all threads if it is long";
            (LibCall::FusedColumn, model, wanted.clone(), detail)
        }
    };
    let arguments = vec![length, Operand::Long(element.kind() as i64), last];
    let native = Rc::new(builder.signature(call, &arguments, given.clone()));
    let operator = if given == wanted { Operator::Copy } else { Operator::Cast };
    let result = builder.compute(
        given,
        Operator::Delegate(kernel_id, native),
        [arguments, captured].concat(),
    );
    builder.block.into_iter().for_each(|statement| window.push(statement));
    fusion.remark(window.function, span, detail);
    Statement::apply(Some(target), operator, vec![result], statement.span)
}

fn chain(
    fusion: &Fusion,
    window: &Window,
    statement: &Statement,
    recognise: Recogniser,
) -> Option<Chain> {
    let (call, operands) = statement.libcall()?;
    let (sink, mut source) = recognise(call, operands)?;
    let mut positions = Vec::new();
    let (body, inputs, result) = loop {
        let (found, definition) = window.sole_source(source, 1)?;
        positions.extend(found);
        source = match &definition.action {
            Action::Map { body, inputs, result, .. } => break (body, inputs, result),
            Action::Apply { operator: Operator::Tag, operands, .. } => &operands[0],
            Action::Apply { operator, operands, .. } if names_column(operator) => &operands[1],
            _ => return None,
        };
    };
    let function = &*window.function;
    let result = function.type_of(result);
    let fits = match (&sink, result.present()) {
        (Sink::Reduction(Reduction::Min | Reduction::Max), given) => given.is_number(),
        (Sink::Reduction(Reduction::CountUntrue), given) => *given == Type::Bool,
        (_, given) => given.is_number() || *given == Type::Bool,
    };
    let is_readable = |(element, array): &(LocalId, Operand)| {
        function[*element].type_.is_plain() || cast_column(window, array).is_some()
    };
    let is_fit = fits
        && inputs.iter().all(is_readable)
        && body.iter().all(|statement| is_splittable(statement, function))
        && can_sink(fusion, window, &positions);
    is_fit.then_some(Chain { sink, positions })
}

fn reduction(call: LibCall) -> Option<Reduction> {
    Some(match call {
        LibCall::SumLong | LibCall::SumDouble | LibCall::CountTrue => Reduction::Sum,
        LibCall::Mean => Reduction::Mean,
        LibCall::Min => Reduction::Min,
        LibCall::Max => Reduction::Max,
        LibCall::Count => Reduction::Count,
        LibCall::CountUntrue => Reduction::CountUntrue,
        _ => return None,
    })
}

/// If this array of optionals is a column's cells: where it is made, the column, and its cells' type.
fn cast_column(window: &Window, array: &Operand) -> Option<(usize, Operand, Type)> {
    let local = &window.function[array.local()?];
    let cell = local.type_.element().filter(|cell| cell.is_optional() && local.name.is_none())?;
    let (Operator::Cast, [tagged]) = window.operation(array)? else { return None };
    let (Operator::Tag, [column]) = window.operation(tagged)? else { return None };
    let is_column = matches!(window.function.type_of(column), Type::Column(_));
    let position = window.definition(array)?.0;
    let is_test =
        |(_, later): &(usize, &Statement)| later.operator() == Some(&Operator::RequireSameShape);
    let uses = |(_, later): (usize, &Statement)| {
        later.reads().iter().filter(|&&read| *array == read.into()).count()
    };
    // One map uses it, and any tests of shapes that fusion has left behind.
    let is_private = window.read_count(array)
        == 1 + window.after(position).filter(is_test).map(uses).sum::<usize>();
    (is_column && is_private && matches!(cell.present(), Type::Long | Type::Double | Type::Bool))
        .then(|| (position, column.clone(), cell.present().clone()))
}

/// Puts a column in the place of each array that would have been made of one.
fn read_columns_in_place(window: &mut Window, arrays: &mut [Operand]) {
    for array in arrays {
        let Some((position, column, cell)) = cast_column(window, array) else { continue };
        let span = window.take(&[position]).span;
        let mut builder = Builder::new(window.function, span);
        let arguments = vec![column, Operand::Long(cell.kind() as i64)];
        let typed = builder.libcall(LibCall::TypedColumn, arguments, Type::column(cell));
        let conversion = builder.block.pop();
        window.replace(position, conversion);
        for later in window.after(position).map(|(later, _)| later).collect::<Vec<_>>() {
            let mut statement = window.take(&[later]);
            let operands = statement.parts_mut().0.into_iter();
            operands
                .filter(|operand| *operand == array)
                .for_each(|operand| *operand = typed.clone());
            window.replace(later, Some(statement));
        }
        *array = typed;
    }
}

/// The function that fills a batch with values of `element`, and the operands that it captures.
fn kernel(
    source: &Function,
    inputs: &[(LocalId, Operand)],
    body: &[Statement],
    (result, element): (&Operand, &Type),
    span: Span,
) -> (Function, Vec<Operand>) {
    let (mut read, mut own) = (BTreeSet::from_iter(result.local()), BTreeSet::new());
    own.extend(inputs.iter().map(|&(element, _)| element));
    ir::visit(body, &mut |statement| {
        read.extend(statement.reads());
        own.extend(statement.assigned());
    });
    let mut function = source.outlined("fill");
    let [start, end, values, flags]: [Operand; 4] =
        [Type::Long, Type::Long, Type::buffer(element.clone()), Type::buffer(Type::Bool)]
            .map(|type_| function.add_parameter(type_).into());
    let mut builder = Builder::new(&mut function, span);
    let mut captured = Vec::new();
    let mut capture = |builder: &mut Builder, operand: Operand| -> Operand {
        captured.push(operand.clone());
        builder.function.add_parameter(source.type_of(&operand)).into()
    };

    let mut splitter = Splitter { source, parts: HashMap::new() };
    for &local in read.difference(&own) {
        let given = capture(&mut builder, local.into());
        let parts = match &source[local].type_ {
            Type::Optional(inner) => (
                builder.compute(Type::clone(inner), Operator::Unwrap, vec![given.clone()]),
                builder.compute(Type::Bool, Operator::IsPresent, vec![given]),
            ),
            _ => (given, Operand::Bool(true)),
        };
        splitter.parts.insert(local, parts);
    }
    let mut bases = Vec::new();
    for (_, input) in inputs {
        let given = capture(&mut builder, input.clone());
        bases.push(match source.type_of(input) {
            Type::Column(cell) => {
                let scratch =
                    builder.compute(Type::buffer(Type::Bool), Operator::Scratch(BATCH), Vec::new());
                let arguments = vec![given.clone(), start.clone(), scratch];
                let present =
                    builder.libcall(LibCall::ColumnPresence, arguments, Type::buffer(Type::Bool));
                (
                    builder.libcall(LibCall::ColumnValues, vec![given], Type::Buffer(cell)),
                    Some(present),
                )
            }
            _ => (given, None),
        });
    }

    let length = builder.long(end, Arithmetic::Subtract, start.clone());
    builder.count(length, |builder, index| {
        let row = builder.long(start.clone(), Arithmetic::Add, index.clone());
        for ((local, _), (base, present)) in inputs.iter().zip(bases) {
            let operator =
                if present.is_some() { Operator::Read } else { Operator::Element(Indexing::Flat) };
            let value = builder.compute(
                source[*local].type_.present().clone(),
                operator,
                vec![base, row.clone()],
            );
            let present = present.map(|flags| {
                builder.compute(Type::Bool, Operator::Read, vec![flags, index.clone()])
            });
            splitter.parts.insert(*local, (value, present.unwrap_or(Operand::Bool(true))));
        }
        splitter.copy(builder, body);
        let (mut value, present) = splitter.get(result);
        if builder.function.type_of(&value) != *element {
            value = builder.compute(element.clone(), Operator::Convert, vec![value]);
        }
        builder.perform(Operator::Write, vec![values, index.clone(), value]);
        builder.perform(Operator::Write, vec![flags, index, present]);
    });
    builder.push(Action::Return(None));
    function.body = builder.block;
    (function, captured)
}
