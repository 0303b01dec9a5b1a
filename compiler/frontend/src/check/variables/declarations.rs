//! Declarations, and the values that variables start with.

use std::rc::Rc;

use super::VariableId;
use crate::check::calls::lang_items::LangItem;
use crate::check::types::patterns::Annotation;
use crate::check::types::value::{Shape, Value};
use crate::check::{Checked, Checker, Halt};
use crate::diagnostic::{Diagnostic, counted};
use crate::ir::{self, Operator, RecordType, Type};
use crate::source::Span;
use crate::syntax::ast::{self, Declaration, Name, Storage};

impl<'a> Checker<'a> {
    pub(crate) fn declaration(&mut self, declaration: &'a Declaration) {
        let Declaration { type_, name, value, callbacks, storage, is_constant, .. } = declaration;
        let annotation = self.annotation(type_);
        let copy = || annotation.as_ref().cloned().map_err(|_| Halt);
        let outcome = match (storage, value, &annotation) {
            (Storage::Extern, ..) => self.declare_extern(declaration),
            (Storage::Result, ..) => {
                self.error(name.span, "a function's result can be declared only at the top level")
            }
            (Storage::Static, ..) if self.frame.definition().is_some() => {
                return self.declare_static(declaration, copy(), |checker| {
                    checker.declared_value(declaration, copy())
                });
            }
            (_, None, Ok(Annotation::Matrix(element))) => {
                return self.declare_open_matrix(declaration, element.clone());
            }
            _ => {
                let value = self.declared_value(declaration, copy());
                let reported = self.frame.findings.errors().len();
                let variable = self.initialise(name, copy(), Some(type_), value);
                self.advise_declaration(declaration, reported);
                self.frame.scopes[variable].is_constant = *is_constant;
                Ok(())
            }
        };
        self.recover(outcome);
        self.add_callbacks(callbacks);
    }

    /// The declaration's initial value, or else its type's zero.
    fn declared_value(
        &mut self,
        declaration: &Declaration,
        annotation: Checked<Annotation>,
    ) -> Checked<Value> {
        let Declaration { name, sizes, value, is_constant, .. } = declaration;
        let expected = annotation.as_ref().ok().and_then(Annotation::expected);
        let sizes = self.each(sizes, |checker, size| {
            size.as_ref()
                .map(|size| {
                    checker.whole_expression(size, None).and_then(|size| checker.index(&size))
                })
                .transpose()
        });
        let no_fields = || Rc::new(RecordType { name: None, fields: Vec::new() });
        match (value, annotation, &expected) {
            (Some(value), ..) => self
                .whole_expression(value, expected.as_ref())
                .and_then(|value| self.sized(value, &sizes?, name)),
            (None, ..) if *is_constant => {
                self.error(name.span, format!("the constant `{}` needs a value", name.text))
            }
            (None, _, Some(expected)) => self.first_value(expected, sizes?, name.span),
            (None, Ok(Annotation::Like(Type::Any)), _) => {
                self.empty_value(&Type::Record(no_fields()), name.span)
            }
            (None, Ok(Annotation::Like(Type::Table(_))), _) => {
                self.empty_table(Some(&no_fields()), name.span)
            }
            (None, Ok(Annotation::Like(_)), _) => {
                self.empty_value(&Type::column(Type::Never), name.span)
            }
            (None, Ok(_), None) => self.error(
                name.span,
                format!("`{}` needs a value, from which `auto` takes its type", name.text),
            ),
            (None, Err(Halt), None) => Err(Halt),
        }
    }

    /// Declares a variable with its initial value. The name enters scope even after a halt.
    pub(crate) fn initialise(
        &mut self,
        name: &Name,
        annotation: Checked<Annotation>,
        type_: Option<&ast::Type>,
        value: Checked<Value>,
    ) -> VariableId {
        let value = annotation.as_ref().map_err(|_| Halt).and(value);
        let variable = self.declare(name, annotation.unwrap_or(Annotation::Inferred), type_);
        let stored = value.and_then(|value| self.assign_variable(variable, value));
        self.finish_declaration(variable, stored);
        variable
    }

    /// A `matrix` declared without a value takes the rank of the first value assigned to it later.
    fn declare_open_matrix(&mut self, declaration: &Declaration, element: Type) {
        let variable =
            self.declare(&declaration.name, Annotation::Matrix(element), Some(&declaration.type_));
        let empty = self
            .overall_type(variable)
            .and_then(|type_| self.empty_value(&type_, declaration.name.span));
        empty.iter().for_each(|empty| self.store_variable(variable, empty));
        self.finish_declaration(variable, empty);
    }

    pub(crate) fn finish_declaration(&mut self, variable: VariableId, stored: Checked<Value>) {
        let Some(stored) = self.recover(stored) else { return self.forget_value(variable, false) };
        self.index_type(self.frame.scopes[variable].name.span, &stored.type_);
        if let ir::Variable::Global(global) = self.storage(variable, &stored.type_) {
            self.perform(Operator::MarkDeclared(global), &[], stored.span);
        }
    }

    /// Checks that the value in `int a[3] = value` has the declared sizes.
    fn sized(&mut self, value: Value, sizes: &[Option<Value>], name: &Name) -> Checked<Value> {
        if sizes.len() != value.rank() {
            return Ok(value);
        }
        for (axis, size) in sizes.iter().enumerate() {
            let Some(size) = size else { continue };
            match size.operand.integer().zip(value.shape.0[axis]) {
                Some((declared, given)) if declared == given as i64 => {}
                Some((declared, given)) => {
                    let noun = if sizes.len() > 1 && axis == 0 { "row" } else { "element" };
                    let given = counted(given, noun);
                    let message = format!(
                        "`{}` is declared with a size of {declared}, but is given {given}",
                        name.text
                    );
                    let diagnostic = Diagnostic::new(value.span, message)
                        .label(given)
                        .related(size.span, "its size");
                    return Err(
                        self.report(diagnostic.note("give every element, or leave the size out"))
                    );
                }
                None => {
                    let present = self.present(value.clone(), "for an array")?;
                    let given = match present.type_ {
                        Type::Array(_) => {
                            self.apply(Operator::Extent(axis), &[&present], Type::Long, value.span)
                        }
                        _ => self.call_library(LangItem::Len, vec![present], value.span)?,
                    };
                    self.call_library(
                        LangItem::RequireSize,
                        vec![size.clone(), given],
                        value.span,
                    )?;
                }
            }
        }
        Ok(value)
    }

    /// The value of a variable that is declared without one.
    fn first_value(
        &mut self,
        type_: &Type,
        sizes: Vec<Option<Value>>,
        span: Span,
    ) -> Checked<Value> {
        let Some(array) = type_.as_array().filter(|_| sizes.iter().any(Option::is_some)) else {
            return self.empty_value(type_, span);
        };
        let sizes = sizes.into_iter().chain(std::iter::repeat(None)).take(array.rank);
        let sizes: Vec<Value> = sizes.map(|size| size.unwrap_or(Value::long(0, span))).collect();
        let sizes: Vec<&Value> = sizes.iter().collect();
        if !array.element.is_counted() {
            return Ok(self.apply(
                Operator::NewArray { is_zeroed: true },
                &sizes,
                type_.clone(),
                span,
            ));
        }
        let blank = self.apply(
            Operator::NewArray { is_zeroed: true },
            &sizes,
            Type::array(Type::Bool, array.rank),
            span,
        );
        let empty = self.empty_value(&array.element, span)?;
        self.map(&[blank], span, |_, _| Ok(empty))
    }

    /// A type's zero.
    pub(crate) fn empty_value(&mut self, type_: &Type, span: Span) -> Checked<Value> {
        let empty = match type_ {
            Type::Text => Value::text("", span),
            Type::Array(array) => {
                self.apply(Operator::ArrayOf(vec![0; array.rank]), &[], type_.clone(), span)
            }
            Type::Optional(inner) if **inner != Type::Never => self.empty_value(inner, span)?,
            Type::Any => Value::long(0, span),
            Type::Table(rows) => self.empty_table(rows.as_ref(), span)?,
            Type::Map(_) => self.map_of(Vec::new(), span)?,
            Type::Column(cell) => {
                let cells = self.empty_value(&Type::array(Type::clone(cell), 1), span)?;
                let column = self.convert(cells, &Type::column(Type::Any))?;
                self.apply(Operator::Copy, &[&column], type_.clone(), span)
            }
            Type::Record(record) => {
                let fields = self
                    .each(&record.fields, |checker, (_, field)| checker.empty_value(field, span))?;
                self.assemble_record(record, fields, span)?
            }
            _ => Value::zero(type_.clone(), span),
        };
        Ok(self.convert(empty, type_)?.with_shape(Shape::UNKNOWN))
    }
}
