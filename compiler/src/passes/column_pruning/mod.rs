//! Column pruning: tells scans, filters and joins which columns the program can still use.
//!
//! A pruned column keeps its name and position but has no cells, so messages and shapes stay the same.

mod demands;

use quintet_frontend::ir::{
    self, Action, Builder, FunctionId, LibCall, Operand, Operator, Program, Pruning, Statement,
    Type, USED_COLUMNS,
};

use demands::{Demands, Names};

/// Scans are pruned even without `optimise`. A bad cell in a column that is read stops the program,
/// and every level of optimisation must refuse the same files.
pub fn run(program: &mut Program, optimise: bool) {
    let demands = Demands::of(program);
    for (number, function) in program.functions.iter_mut().enumerate() {
        ir::rewrite(function, |builder, mut statement| {
            if let Some(used) = demands.of_call(FunctionId(number), &statement) {
                prune(builder, &mut statement, &used, optimise);
            }
            builder.block.push(statement);
        });
    }
}

fn prune(builder: &mut Builder, statement: &mut Statement, used: &Names, optimise: bool) {
    let Action::Apply { operator: Operator::Table(op, _), operands, .. } = &mut statement.action
    else {
        return;
    };
    match (op.info().pruning, &mut operands[..]) {
        (Pruning::InScan, [.., options]) => {
            // The name makes a pruned scan easy to find in `--emit ir`.
            let tagged = builder.function.add_local(Some("used_columns".into()), Type::Any);
            let used = text_array(builder, used);
            builder.assign(tagged, Operator::Tag, vec![used]);
            let type_ = builder.function.type_of(options);
            let operands = vec![options.clone(), tagged.into()];
            *options = builder.compute(type_, Operator::WithField(USED_COLUMNS), operands);
        }
        (Pruning::BeforeCopying, operands) if optimise => {
            let used = text_array(builder, used);
            for operand in operands {
                if let table @ Type::Table(_) = builder.function.type_of(operand) {
                    let arguments = vec![operand.clone(), used.clone()];
                    *operand = builder.libcall(LibCall::PruneColumns, arguments, table);
                }
            }
        }
        _ => {}
    }
}

fn text_array(builder: &mut Builder, names: &Names) -> Operand {
    let texts = names.iter().cloned().map(Operand::Text).collect();
    builder.compute(Type::array(Type::Text, 1), Operator::ArrayOf(vec![names.len()]), texts)
}
