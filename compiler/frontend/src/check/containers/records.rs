//! Records, among them DaMPL's named tuples: making them, and finding a field.

use std::rc::Rc;

use crate::check::calls::lang_items::LangItem;
use crate::check::infer::definitions::repeated_label;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker, Halt};
use crate::diagnostic::{Diagnostic, counted};
use crate::ir::{Operand, Operator, RecordType, Type};
use crate::source::Span;
use crate::syntax::ast::{Expression, Name};

/// The type of a field that holds `value`. It is `any` if the value contains the same named record,
/// as in a linked list, or if its type is so large that nesting could grow without bound.
pub fn field_type(record: Option<&Rc<str>>, value: &Type) -> Type {
    const LARGEST: usize = 200;
    let (mut parts, mut pending) = (0, vec![value]);
    while let Some(part) = pending.pop() {
        parts += 1;
        let is_own_kind = matches!(part, Type::Record(inner) if record.is_some() && inner.name.as_ref() == record);
        if is_own_kind || parts > LARGEST {
            return Type::Any;
        }
        pending.extend(part.parts());
    }
    value.clone()
}

impl Checker<'_> {
    pub(crate) fn record_literal(
        &mut self,
        name: Option<&Name>,
        fields: &[(Option<Name>, Expression)],
        span: Span,
    ) -> Checked<Value> {
        let values = self.each(fields, |checker, (_, value)| checker.value(value, None));
        let labels = match name {
            Some(name) => self.tuple_labels(name)?.to_vec(),
            None => fields.iter().filter_map(|(label, _)| label.clone()).collect(),
        };
        if let Some(repeated) = repeated_label(&labels).filter(|_| name.is_none()) {
            return Err(self.report(repeated));
        }
        if name.is_none() && labels.len() != fields.len() {
            let diagnostic = Diagnostic::new(span, "each value of a record needs a title");
            return Err(self
                .report(diagnostic.note(
                    "write `{title: value}`, or declare the titles: `rec r {a, b} = {1, 2}`",
                )));
        }
        if let Some(name) = name.filter(|_| labels.len() != fields.len()) {
            let name = format!("`{}`", name.text);
            let message = format!(
                "{name} has {}, but is given {}",
                counted(labels.len(), "label"),
                counted(fields.len(), "value")
            );
            let labels: Vec<&str> = labels.iter().map(|label| &*label.text).collect();
            return Err(self.report(
                Diagnostic::new(span, message)
                    .note(format!("the labels are {}", labels.join(", "))),
            ));
        }
        self.record_of(name.map(|name| name.text.clone()), &labels, values?, span)
    }

    pub(crate) fn tuple_labels(&mut self, name: &Name) -> Checked<&[Name]> {
        match self.definitions.tuples.get(&*name.text) {
            Some(&(defined, labels)) => {
                self.index_definition(name.span, defined.span);
                Ok(labels)
            }
            None if self.definitions.may_be_unparsed(&name.text) => Err(Halt),
            None => {
                let diagnostic =
                    Diagnostic::new(name.span, format!("there is no tuple `{}`", name.text))
                        .label("not defined");
                Err(self.report(
                    diagnostic.suggest(&name.text, self.definitions.tuples.keys().copied()),
                ))
            }
        }
    }

    /// A tuple's bare name, such as `Point`, makes a tuple whose fields are all none.
    pub(crate) fn blank_tuple(&mut self, name: &str, span: Span) -> Option<Checked<Value>> {
        let (name, labels) =
            *self.definitions.tuples.get(name).filter(|_| self.find_local(name).is_none())?;
        self.index_definition(span, name.span);
        Some(self.record_of(
            Some(name.text.clone()),
            labels,
            vec![Value::none(span); labels.len()],
            span,
        ))
    }

    pub(crate) fn record_of(
        &mut self,
        name: Option<Rc<str>>,
        labels: &[Name],
        values: Vec<Value>,
        span: Span,
    ) -> Checked<Value> {
        let field = |(label, value): (&Name, &Value)| {
            (label.text.clone(), field_type(name.as_ref(), &value.type_))
        };
        let fields = labels.iter().zip(&values).map(field).collect();
        self.assemble_record(&Rc::new(RecordType { name, fields }), values, span)
    }

    /// The record of this type with these fields, each converted.
    pub(crate) fn assemble_record(
        &mut self,
        record: &Rc<RecordType>,
        values: Vec<Value>,
        span: Span,
    ) -> Checked<Value> {
        let type_ = Type::Record(record.clone());
        let mut whole = Value::zero(type_.clone(), span);
        for (index, (value, (_, field))) in values.into_iter().zip(&record.fields).enumerate() {
            let value = self.convert(value, field)?;
            whole = self.apply(Operator::WithField(index), &[&whole, &value], type_.clone(), span);
        }
        Ok(whole)
    }

    pub(crate) fn fields_of(&mut self, whole: &Value, record: &RecordType) -> Vec<Value> {
        let read = |(index, (_, field)): (usize, &(_, Type))| {
            self.apply(Operator::Field(index), &[whole], field.clone(), whole.span)
        };
        record.fields.iter().enumerate().map(read).collect()
    }

    pub(crate) fn field(
        &mut self,
        whole: &Value,
        record: &RecordType,
        name: &Value,
        span: Span,
    ) -> Checked<Value> {
        match self.field_position(record, name, self.frame.rules().words.record, "field")? {
            Some(field) => Ok(self.apply(
                Operator::Field(field),
                &[whole],
                record.fields[field].1.clone(),
                span,
            )),
            None => self.call_library(LangItem::Field, vec![whole.clone(), name.clone()], span),
        }
    }

    /// Which field or column a name means. `None` if the name is computed as the program runs.
    pub(crate) fn field_position(
        &mut self,
        record: &RecordType,
        name: &Value,
        owner: &str,
        noun: &str,
    ) -> Checked<Option<usize>> {
        let Operand::Text(text) = &name.operand else { return Ok(None) };
        let position =
            if noun == "column" { record.column_position(text) } else { record.position(text) };
        position.map(Some).ok_or_else(|| {
            let names: Vec<&str> = record.fields.iter().map(|(name, _)| &**name).collect();
            let diagnostic =
                Diagnostic::new(name.span, format!("this {owner} has no {noun} `{text}`"));
            let diagnostic = diagnostic
                .suggest(text, names.iter().copied())
                .note(format!("the {noun}s are {}", names.join(", ")));
            let diagnostic = match quintet_table::for_sort_order(names.iter().copied(), text) {
                Some(advice) => diagnostic.fix(advice),
                None => diagnostic,
            };
            self.report(self.with_join_advice(diagnostic, text, &names))
        })
    }
}
