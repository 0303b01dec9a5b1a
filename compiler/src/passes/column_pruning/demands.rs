//! An analysis: which columns of each table are used, directly or through a table made from it.
//!
//! It is flow-insensitive. Any use of a table that it does not understand needs every column.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use quintet_frontend::ir::{
    self, Action, Function, FunctionId, GlobalId, HandleType, LocalId, Operand, Operator, Program,
    Reads, Statement, Type,
};

pub type Names = BTreeSet<Rc<str>>;

/// Something that can hold a table, or a table's groups.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Local(FunctionId, LocalId),
    Global(GlobalId),
    Result(FunctionId),
}

#[derive(Default)]
pub struct Demands {
    /// The used columns, or `None` for all. A holder without an entry has no used columns.
    names: HashMap<Holder, Option<Names>>,
    /// What each holder's columns come from.
    sources: HashMap<Holder, Vec<Holder>>,
    /// For the result of a table operator, the columns that the operator itself reads.
    keys: HashMap<Holder, Option<Names>>,
}

fn holds_columns(type_: &Type) -> bool {
    matches!(type_, Type::Table(_)) || matches!(type_.as_handle(), Some(HandleType::Groups { .. }))
}

impl Demands {
    pub fn of(program: &Program) -> Self {
        let mut demands = Self::default();
        for (number, function) in program.functions.iter().enumerate() {
            if function.is_measured {
                demands.add(Holder::Result(FunctionId(number)), None);
            }
            if function.locals.iter().any(|local| holds_columns(&local.type_)) {
                let reader = Reader::new(program, FunctionId(number));
                ir::visit(&function.body, &mut |statement| reader.note(statement, &mut demands));
            }
        }
        let mut changed: Vec<Holder> = demands.names.keys().copied().collect();
        while let Some(holder) = changed.pop() {
            for source in demands.sources.get(&holder).cloned().unwrap_or_default() {
                let names = demands.names[&holder].clone();
                changed.extend(demands.add(source, names).then_some(source));
            }
        }
        demands
    }

    /// Returns whether the set of used columns grew.
    fn add(&mut self, holder: Holder, names: Option<Names>) -> bool {
        let known = self.names.entry(holder).or_insert(Some(Names::new()));
        let before = known.as_ref().map(Names::len);
        *known = known.take().zip(names).map(|(mut known, names)| {
            for name in names {
                // A join adds `_right` to a name that both tables have, so `x_right` may need `x`.
                let lowered = name.to_lowercase();
                let stems =
                    std::iter::successors(Some(&*lowered), |name| name.strip_suffix("_right"));
                known.extend(stems.map(Rc::from));
            }
            known
        });
        before != known.as_ref().map(Names::len)
    }

    /// The input columns that a table operator needs, for itself and for the uses of its result.
    pub fn of_call(&self, function: FunctionId, call: &Statement) -> Option<Names> {
        let Action::Apply { target: Some(target), .. } = call.action else { return None };
        let holder = Holder::Local(function, target);
        let keys = self.keys.get(&holder)?.clone()?;
        self.names.get(&holder).map_or(Some(keys.clone()), |names| Some(names.as_ref()? | &keys))
    }
}

/// Goes over one function.
struct Reader<'a> {
    program: &'a Program,
    id: FunctionId,
    function: &'a Function,
    /// For each local, the statement that gives it its value, if only one does.
    definitions: HashMap<LocalId, Option<&'a Statement>>,
}

impl<'a> Reader<'a> {
    fn new(program: &'a Program, id: FunctionId) -> Self {
        let function = &program[id];
        let mut definitions: HashMap<_, _> =
            function.parameters.iter().map(|&own| (own, None)).collect();
        ir::visit(&function.body, &mut |statement| {
            for variable in statement.writes() {
                if let ir::Variable::Local(local) = variable {
                    definitions
                        .entry(local)
                        .and_modify(|own| *own = None)
                        .or_insert(Some(statement));
                }
            }
        });
        Self { program, id, function, definitions }
    }

    fn holder(&self, operand: &Operand) -> Option<Holder> {
        operand
            .local()
            .filter(|&local| holds_columns(&self.function[local].type_))
            .map(|local| Holder::Local(self.id, local))
    }

    fn definition(&self, operand: &Operand) -> Option<(&'a Operator, &'a [Operand])> {
        match &(*self.definitions.get(&operand.local()?)?)?.action {
            Action::Apply { operator, operands, .. } => Some((operator, operands)),
            _ => None,
        }
    }

    /// The strings that an operand is or holds, if they are literals.
    fn texts(&self, operand: &Operand) -> Option<Names> {
        match operand {
            Operand::Text(text) => Some([text.clone()].into()),
            Operand::Zero(type_) if type_.can_be_none() => Some(Names::new()),
            _ => match self.definition(operand)? {
                (Operator::Copy | Operator::Tag | Operator::Wrap | Operator::ArrayOf(_), parts) => {
                    parts.iter().try_fold(Names::new(), |all, part| Some(&all | &self.texts(part)?))
                }
                _ => None,
            },
        }
    }

    /// The name of a column by its position in a table whose columns are known.
    fn name_at(&self, table: &Operand, position: &Operand) -> Option<Names> {
        let (Operator::Copy, [typed]) = self.definition(table)? else { return None };
        let Type::Table(Some(rows)) = self.function.type_of(typed) else { return None };
        Some([rows.fields.get(usize::try_from(position.integer()?).ok()?)?.0.clone()].into())
    }

    /// The columns that a table operator reads with these operands. `None` for all.
    fn columns_read(&self, reads: Reads, operands: &[Operand]) -> Option<Names> {
        let named = |position: usize| self.texts(&operands[position]);
        let named_or_all = |position| named(position).filter(|names| !names.is_empty());
        match reads {
            Reads::Nothing => Some(Names::new()),
            Reads::Named(names) => named(names),
            Reads::NamedOrAll(names) => named_or_all(names),
            Reads::Indexed(index) => self.name_at(&operands[0], &operands[index]),
            Reads::JoinKeys { left, right } => Some(&named_or_all(left)? | &named(right)?),
            Reads::All | Reads::AllIncluding(_) => None,
        }
    }

    fn note(&self, statement: &Statement, demands: &mut Demands) {
        let mut flow =
            |from: Option<Holder>, to: Holder| demands.sources.entry(to).or_default().extend(from);
        let target = statement.assigned().first().and_then(|&target| self.holder(&target.into()));
        let (names, operands) = match (&statement.action, target) {
            (Action::Return(Some(value)), _) => {
                return flow(self.holder(value), Holder::Result(self.id));
            }
            (Action::Apply { operator: Operator::Copy, operands, .. }, Some(target)) => {
                return flow(self.holder(&operands[0]), target);
            }
            (
                Action::Apply { operator: Operator::Load(global) | Operator::Take(global), .. },
                Some(target),
            ) => {
                return flow(Some(Holder::Global(*global)), target);
            }
            (Action::Apply { operator: Operator::Store(global), operands, .. }, _) => {
                return flow(self.holder(&operands[0]), Holder::Global(*global));
            }
            (Action::Apply { operator: Operator::Call(callee), operands, .. }, _) => {
                for (&parameter, argument) in self.program[*callee].parameters.iter().zip(operands)
                {
                    flow(self.holder(argument), Holder::Local(*callee, parameter));
                }
                return target
                    .into_iter()
                    .for_each(|target| flow(Some(Holder::Result(*callee)), target));
            }
            (Action::Apply { operator: Operator::Table(op, _), operands, .. }, _) => {
                let names = self.columns_read(op.info().reads, operands);
                if let Some(target) = target {
                    operands
                        .iter()
                        .filter(|_| op.info().output.passes_columns_on())
                        .for_each(|operand| flow(self.holder(operand), target));
                    let is_only = self.definition(&statement.assigned()[0].into()).is_some();
                    demands.keys.insert(target, names.clone().filter(|_| is_only));
                }
                (names, operands.clone())
            }
            _ => (None, statement.reads().into_iter().map(Operand::from).collect()),
        };
        for holder in operands.iter().filter_map(|operand| self.holder(operand)) {
            demands.add(holder, names.clone());
        }
    }
}
