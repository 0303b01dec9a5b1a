//! Tells readers, filters and joins which columns the program can still use.
//!
//! The others keep their names and places but have no cells, so messages and shapes stay the same.

mod demands;

use std::rc::Rc;

use quintet_frontend::ir::{
    self, Action, Builder, FunctionId, LibCall, Operand, Operator, Program, Pruning, Statement,
    TableOp, Type,
};

use demands::{Demands, Names};

/// Readers are told even without `optimise`, since a column that is read can stop the program.
pub fn run(program: &mut Program, optimise: bool) {
    let demands = Demands::of(program);
    for (number, function) in program.functions.iter_mut().enumerate() {
        ir::rewrite(function, |builder, mut statement| {
            if let Some(used) = demands.of_call(FunctionId(number), &statement) {
                narrow(builder, &mut statement, &used, optimise);
            }
            builder.block.push(statement);
        });
    }
}

fn narrow(builder: &mut Builder, statement: &mut Statement, used: &Names, optimise: bool) {
    let Action::Apply { operator: Operator::Table(op, native), operands, .. } =
        &mut statement.action
    else {
        return;
    };
    let is_reader = op.info().pruning == Pruning::InScan;
    if !(is_reader || optimise && op.info().pruning == Pruning::BeforeCopying) {
        return;
    }
    let texts = used.iter().cloned().map(Operand::Text).collect();
    let used =
        builder.compute(Type::array(Type::Text, 1), Operator::ArrayOf(vec![used.len()]), texts);
    if is_reader {
        operands.push(used);
        let call =
            if *op == TableOp::ScanCsv { LibCall::ReadCsvUsing } else { LibCall::ReadParquetUsing };
        let signature = builder.signature(call, operands, native.result.clone());
        *native = Rc::new(ir::Native { effect: native.effect, ..signature });
        return;
    }
    for operand in operands {
        if let table @ Type::Table(_) = builder.function.type_of(operand) {
            *operand =
                builder.libcall(LibCall::Keeping, vec![operand.clone(), used.clone()], table);
        }
    }
}
