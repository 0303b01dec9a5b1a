//! Emitting a call whose overload has been chosen.

use std::rc::Rc;

use super::arguments::Argument;
use super::overloads::ResolvedCall;
use crate::check::infer::instances::InstanceKey;
use crate::check::tables::field_for;
use crate::check::types::patterns::variable_in;
use crate::check::types::value::{Shape, Value};
use crate::check::{Checked, Checker};
use crate::ir::{
    Action, Effect, ExternalName, LibCall, Native, Operator, Output, TableOp, Type, read_options,
};
use crate::language::rules::Width;
use crate::source::Span;
use crate::syntax::ast::{self, Body, Passing, TypeKind, TypeVariable};

/// A value, and whether the runtime function takes it over.
type NativeArgument = (Value, bool);

/// The type in which a value crosses to the runtime, where that is not its own.
pub fn runtime_type(pattern: &ast::Type) -> Option<Type> {
    match &pattern.kind {
        TypeKind::Variable(TypeVariable::Real) => Some(Type::Double),
        TypeKind::Variable(TypeVariable::Integer) => Some(Type::Long),
        TypeKind::Variable(_)
        | TypeKind::Optional(_)
        | TypeKind::Values(_)
        | TypeKind::Record(_) => Some(Type::Any),
        _ => None,
    }
}

impl<'a> Checker<'a> {
    /// `size` is the width in which the caller wants sizes.
    pub(crate) fn invoke(
        &mut self,
        fit: ResolvedCall<'a>,
        expected: Option<&Type>,
        size: Width,
        span: Span,
    ) -> Checked<Value> {
        let function = fit.function;
        let is_library = self.is_in_library(function.name.span);
        let (arguments, shape) = self.pass_arguments(&fit, span)?;
        let tracked = match is_library && !self.frame.is_library() {
            true => {
                self.tracked_type(&fit, &self.resolve(&function.result, &fit.bindings, size))?
            }
            false => None,
        };

        let result = match &function.body {
            Body::Statements(_) => self.call_instance(&fit, &arguments, span)?,
            Body::Native { name, effect } => {
                let (callee, arguments) =
                    ((name.clone(), *effect), self.native_arguments(function, arguments)?);
                self.call_native(&fit, callee, Operator::Native, &arguments, expected, span)?
            }
            Body::Builtin(builtin) => self.builtin(*builtin, &fit, arguments, expected, span)?,
        };
        if let TypeKind::Primitive(ast::Primitive::Never) = function.result.kind {
            self.emit(Action::Unreachable, span);
            self.frame.flow.set_reachable(false);
        }
        let [wide, wanted] =
            [Width::Wide, size].map(|size| self.resolve(&function.result, &fit.bindings, size));
        let result = if wide == wanted { result } else { self.convert(result, &wanted)? };
        let mut shape = result.shape.both(shape).unwrap_or(shape);
        if let Body::Native { name: ExternalName::LibCall(LibCall::Titled), .. } = function.body
            && let Some(title) = fit.arguments[1][0].0.value.literal_text()
        {
            shape = self.titled(title);
        }
        let result = match tracked {
            Some(type_) => self.retyped(result, &type_),
            None => result,
        };
        Ok(result.at(span).with_shape(shape))
    }

    /// A value for each parameter, and the known sizes of the result.
    fn pass_arguments(&mut self, fit: &ResolvedCall, span: Span) -> Checked<(Vec<Value>, Shape)> {
        let convert = match self.is_in_library(fit.function.name.span) {
            true => Self::convert_non_escaping,
            false => Self::convert,
        };
        let converted = self.each(&fit.arguments, |checker, given| {
            checker.each(given, |checker, (argument, type_)| {
                Ok(Argument {
                    name: argument.name.clone(),
                    value: convert(checker, argument.value.clone(), type_)?,
                })
            })
        })?;
        let shape = self.result_shape(fit, &converted)?;
        let arguments = self.each(
            crate::check::infer::instances::passed(fit.function).zip(converted),
            |checker, (parameter, given)| checker.passed_value(parameter, given, fit, span),
        )?;
        Ok((arguments, shape))
    }

    /// The one value that a parameter gets: its argument, its default, or an array of the rest.
    fn passed_value(
        &mut self,
        parameter: &ast::Parameter,
        given: Vec<Argument>,
        fit: &ResolvedCall,
        span: Span,
    ) -> Checked<Value> {
        let declared = self.resolve(&parameter.type_, &fit.bindings, Width::Wide);
        if parameter.passing == Passing::Extra {
            // The library makes columns of them, so the program gets back only their elements.
            let is_library = self.is_in_library(fit.function.name.span);
            for Argument { value, .. } in &given {
                let kept = if is_library { field_for(&value.type_) } else { value.type_.clone() };
                self.note_boxing(&kept, &Type::Any);
            }
            let entry = |argument: Argument| {
                Some([Value::text(&argument.name?.text, span), argument.value])
            };
            let entries = given.into_iter().filter_map(entry).collect();
            let extra = self.non_escaping(|checker| checker.map_of(entries, span))?;
            // Its keys differ from call to call, so reads from it are checked at run time.
            return Ok(self.retyped(extra, &Type::map(Type::Text, Type::Any)));
        }
        let mut given: Vec<Value> = given.into_iter().map(|argument| argument.value).collect();
        if parameter.passing == Passing::Rest
            && !(given.len() == 1
                && given[0].type_ == Type::array(declared.clone(), 1)
                && declared != Type::Any
                && variable_in(&parameter.type_).is_none())
        {
            let given =
                self.each(given, |checker, value| checker.convert_non_escaping(value, &declared))?;
            let elements: Vec<&Value> = given.iter().collect();
            return Ok(self.apply(
                Operator::ArrayOf(vec![given.len()]),
                &elements,
                Type::array(declared, 1),
                span,
            ));
        }
        match (given.pop(), &parameter.default) {
            (Some(value), _) => Ok(value),
            (None, default) => {
                let default = default.as_ref().expect("a parameter without a default is given");
                let value = self.unconverted_value(default, None)?.at(span);
                self.convert(value, &declared)
            }
        }
    }

    fn call_instance(
        &mut self,
        fit: &ResolvedCall<'a>,
        arguments: &[Value],
        span: Span,
    ) -> Checked<Value> {
        let is_generic = self.is_in_library(fit.function.name.span);
        let arguments = &self.without_growing_tables(fit.function, arguments);
        let key = InstanceKey {
            function: fit.function.name.span,
            parameters: arguments.iter().map(|argument| Some(argument.type_.clone())).collect(),
            bindings: if is_generic { fit.bindings.clone() } else { Default::default() },
            owner: None,
        };
        let id = self.instance(fit.function, &key, span)?;
        self.frame.findings.add_call(id, span);
        let result =
            self.result_type(id, self.result_annotation_with(fit.function, &key.bindings))?;
        let call = |checker: &mut Self| {
            checker.apply(Operator::Call(id), &arguments.iter().collect::<Vec<_>>(), result, span)
        };
        Ok(if is_generic { call(self) } else { self.as_callback(span, call) })
    }

    /// A recursion that adds a column each time would need an instance for each depth, so after
    /// a few its tables become dynamic.
    fn without_growing_tables(&mut self, function: &ast::Function, given: &[Value]) -> Vec<Value> {
        const DEEPEST: usize = 4;
        let is_known = |value: &Value| matches!(value.type_, Type::Table(Some(_)));
        let depth = || self.active.iter().filter(|&&own| own == function.name.span).count();
        let is_deep = given.iter().any(is_known) && depth() >= DEEPEST;
        let dynamic = |value: &Value| match is_deep && is_known(value) {
            true => self.retyped(value.clone(), &Type::Table(None)),
            false => value.clone(),
        };
        given.iter().map(dynamic).collect()
    }

    pub(super) fn table_operator(
        &mut self,
        op: TableOp,
        fit: &ResolvedCall,
        arguments: Vec<Value>,
        expected: Option<&Type>,
        span: Span,
    ) -> Checked<Value> {
        let info = op.info();
        let mut arguments = self.native_arguments(fit.function, arguments)?;
        if let Output::Scanned = info.output {
            arguments = self.with_read_options(fit.function, arguments, span);
        }
        if let TableOp::Aggregate(aggregate) = op {
            arguments.push((Value::long(aggregate as i64, span), false));
        }
        let kernel = (ExternalName::new(info.kernel), info.effect);
        let operator = |native| Operator::Table(op, native);
        self.call_native(fit, kernel, operator, &arguments, expected, span)
    }

    /// Moves a scan's options into one record, which goes last.
    fn with_read_options(
        &mut self,
        scan: &ast::Function,
        arguments: Vec<NativeArgument>,
        span: Span,
    ) -> Vec<NativeArgument> {
        let record = Rc::new(read_options());
        let type_ = Type::Record(record.clone());
        let (mut options, mut others) = (Value::zero(type_.clone(), span), Vec::new());
        for (parameter, argument) in scan.parameters.iter().zip(arguments) {
            match record.position(&parameter.name.text) {
                Some(field) => {
                    let operands = [&options, &argument.0];
                    options =
                        self.apply(Operator::WithField(field), &operands, type_.clone(), span);
                }
                None => others.push(argument),
            }
        }
        others.push((options, false));
        others
    }

    /// Converts each argument to the type in which it crosses to the runtime.
    fn native_arguments(
        &mut self,
        function: &ast::Function,
        arguments: Vec<Value>,
    ) -> Checked<Vec<NativeArgument>> {
        self.each(function.parameters.iter().zip(arguments), |checker, (parameter, value)| {
            let value = match (runtime_type(&parameter.type_), parameter.passing) {
                (None, _) | (_, Passing::Rest | Passing::Extra) => value,
                (Some(crossing), _) => checker.convert_non_escaping(value, &crossing)?,
            };
            Ok((value, parameter.is_owned))
        })
    }

    /// A result declared `auto` is an array of the type that the caller expects.
    fn call_native(
        &mut self,
        fit: &ResolvedCall,
        (name, effect): (ExternalName, Effect),
        operator: impl FnOnce(Rc<Native>) -> Operator,
        arguments: &[NativeArgument],
        expected: Option<&Type>,
        span: Span,
    ) -> Checked<Value> {
        let function = fit.function;
        let declared = match (&function.result.kind, expected) {
            (TypeKind::Auto, Some(expected)) => expected.clone(),
            _ => self.resolve(&function.result, &fit.bindings, Width::Wide),
        };
        let result = runtime_type(&function.result).unwrap_or(declared.clone());
        let parameters =
            arguments.iter().map(|(value, is_owned)| (value.type_.clone(), *is_owned)).collect();
        let native = Native { name, parameters, result: result.clone(), effect };
        let operands: Vec<&Value> = arguments.iter().map(|(value, _)| value).collect();
        let value = self.apply(operator(Rc::new(native)), &operands, result, span);
        if value.type_ == Type::Void { Ok(value) } else { self.convert(value, &declared) }
    }
}
