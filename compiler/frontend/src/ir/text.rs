//! The IR as text, for `--emit ir` and the verifier's reports.

use std::fmt::{self, Display, Formatter};

use super::{
    Action, Function, FunctionId, LaneOperation, LocalId, Operand, Operator, Program, Statement,
    TableOp, Variable,
};

impl Display for Program {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        for option in &self.options {
            writeln!(formatter, "option --{}: {}", option.name, option.type_)?;
        }
        for (index, global) in self.globals.iter().enumerate() {
            writeln!(formatter, "global @{}.{index}: {}", global.name, global.type_)?;
        }
        for (index, function) in self.functions.iter().enumerate() {
            let writer = Writer { program: self, function };
            let parameters =
                join(function.parameters.iter().map(|&local| writer.definition(local)));
            let name = writer.function_name(FunctionId(index));
            writeln!(formatter, "\nfunction {name}({parameters}): {}", function.result)?;
            writer.block(formatter, &function.body, 1)?;
        }
        Ok(())
    }
}

fn join(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

pub struct Writer<'a> {
    pub program: &'a Program,
    pub function: &'a Function,
}

impl Writer<'_> {
    fn block(&self, formatter: &mut Formatter, block: &[Statement], depth: usize) -> fmt::Result {
        let indent = "  ".repeat(depth);
        for statement in block {
            writeln!(formatter, "{indent}{}", self.heading(statement))?;
            for (index, inner) in statement.blocks().enumerate() {
                if index == 1 && !inner.is_empty() {
                    let is_loop = matches!(statement.action, Action::Loop { .. });
                    writeln!(formatter, "{indent}{}", if is_loop { "step" } else { "else" })?;
                }
                self.block(formatter, inner, depth + 1)?;
            }
            if let Action::Map { result, .. } = &statement.action {
                writeln!(formatter, "{indent}  yield {}", self.operand(result))?;
            }
        }
        Ok(())
    }

    /// A statement's first line.
    pub fn heading(&self, statement: &Statement) -> String {
        match &statement.action {
            Action::Apply { target, operator, operands } => {
                let target =
                    target.map(|target| self.definition(target) + " = ").unwrap_or_default();
                let operands = join(operands.iter().map(|operand| self.operand(operand)));
                format!("{target}{} {operands}", self.operator(operator)).trim_end().to_owned()
            }
            Action::If { condition, .. } => format!("if {}", self.operand(condition)),
            Action::Loop { .. } => "loop".into(),
            Action::Count { index, length, .. } => {
                format!("count {} to {}", self.local(*index), self.operand(length))
            }
            Action::Map { target, inputs, .. } => {
                let input = |(element, array): &(LocalId, Operand)| {
                    format!("{} in {}", self.local(*element), self.operand(array))
                };
                format!("{} = map {}", self.definition(*target), join(inputs.iter().map(input)))
            }
            Action::Break => "break".into(),
            Action::Continue => "continue".into(),
            Action::Return(None) => "return".into(),
            Action::Return(Some(value)) => format!("return {}", self.operand(value)),
            Action::Unreachable => "unreachable".into(),
        }
    }

    fn operator(&self, operator: &Operator) -> String {
        let on =
            |variable: Variable| format!("{} {}", snake_case(operator), self.variable(variable));
        match operator {
            Operator::Arithmetic(inner) => snake_case(inner),
            Operator::Mathematics(inner) => snake_case(inner),
            Operator::Compare(inner) => snake_case(inner),
            Operator::Extent(number)
            | Operator::RequireIndex(number)
            | Operator::Scratch(number)
            | Operator::Field(number)
            | Operator::WithField(number) => {
                format!("{}.{number}", snake_case(operator))
            }
            Operator::Element(indexing) => format!("element.{}", snake_case(indexing)),
            Operator::StoreElement(array, indexing) => {
                format!("store_element.{} {}", snake_case(indexing), self.variable(*array))
            }
            Operator::TakeElement(array) | Operator::Unshare(array) => on(*array),
            Operator::Load(global)
            | Operator::Reload(global)
            | Operator::Take(global)
            | Operator::Store(global)
            | Operator::MarkDeclared(global)
            | Operator::RequireDeclared(global) => on(Variable::Global(*global)),
            Operator::Call(function)
            | Operator::Attempt(function)
            | Operator::Require(function) => {
                format!("{} {}", snake_case(operator), self.function_name(*function))
            }
            Operator::RunDispatcher(entries) => {
                format!(
                    "run_dispatcher {}",
                    join(entries.iter().step_by(2).map(|&check| self.function_name(check)))
                )
            }
            Operator::Wrapping(inner) => format!("wrapping_{}", snake_case(inner)),
            Operator::Native(native) => format!("native {}", native.name.symbol()),
            Operator::Table(TableOp::Aggregate(inner), _) => {
                format!("table.aggregate.{}", snake_case(inner))
            }
            Operator::Table(op, _) => format!("table.{}", snake_case(op)),
            Operator::Delegate(function, native) => {
                format!("delegate {} to {}", self.function_name(*function), native.name.symbol())
            }
            Operator::Lanes(LaneOperation::Each(inner)) => {
                format!("lanes.{}", self.operator(inner))
            }
            Operator::Lanes(inner) => format!("lanes.{}", snake_case(inner)),
            _ => snake_case(operator),
        }
    }

    fn function_name(&self, function: FunctionId) -> String {
        format!("{}.{}", self.program[function].name, function.0)
    }

    fn variable(&self, variable: Variable) -> String {
        match variable {
            Variable::Local(local) => self.local(local),
            Variable::Global(global) => format!("@{}.{}", self.program[global].name, global.0),
        }
    }

    fn local(&self, local: LocalId) -> String {
        format!("{}%{}", self.function[local].name.as_deref().unwrap_or_default(), local.0)
    }

    fn definition(&self, local: LocalId) -> String {
        let borrowed = if self.function[local].is_borrowed { "&" } else { "" };
        format!("{}: {borrowed}{}", self.local(local), self.function[local].type_)
    }

    fn operand(&self, operand: &Operand) -> String {
        match operand {
            Operand::Local(local) => self.local(*local),
            Operand::Bool(truth) => truth.to_string(),
            Operand::Char(character) => format!("{character:?}"),
            Operand::Int(number) => number.to_string(),
            Operand::Long(number) => number.to_string(),
            Operand::Float(number) => format!("{number:?}"),
            Operand::Double(number) => format!("{number:?}"),
            Operand::Text(text) => format!("{text:?}"),
            Operand::Zero(type_) => format!("zero<{type_}>"),
        }
    }
}

/// The name of an enum's variant.
fn snake_case(variant: &impl fmt::Debug) -> String {
    let mut name = String::new();
    for letter in format!("{variant:?}").chars().take_while(char::is_ascii_alphabetic) {
        if letter.is_ascii_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}
