//! DAVE's storage classes, and its hoisted variables, which last to the end of their function.

use super::VariableId;
use super::flow::State;
use crate::check::infer::facts::Fact;
use crate::check::types::patterns::Annotation;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::ir::{self, GlobalRole, Operator, Type};
use crate::syntax::ast::{self, Declaration, Name, StatementKind, Storage};

impl<'a> Checker<'a> {
    /// Creates every variable that the function declares, in any block. Each is visible from its
    /// declaration to the end of the function.
    pub(crate) fn hoist_declarations(&mut self, definition: &'a ast::Function) {
        let mut names: Vec<&Name> = Vec::new();
        definition.visit(&mut |statement| match &statement.kind {
            StatementKind::Declare(declarations) => {
                names.extend(
                    declarations
                        .iter()
                        .filter(|each| each.storage == Storage::Automatic)
                        .map(|each| &each.name),
                );
            }
            StatementKind::ForEach { variable, .. } => names.push(variable),
            _ => {}
        });
        let parameters = self.frame.scopes.outermost().clone();
        self.declare_assigned(names);
        self.frame.scopes.hoist_all_but(parameters);
    }

    /// Brings the hoisted variable of this name into scope, if there is one.
    pub(crate) fn declare_hoisted(
        &mut self,
        name: &Name,
        annotation: Annotation,
        type_: Option<&ast::Type>,
    ) -> Option<VariableId> {
        let id = self.frame.scopes.hoisted(&name.text)?;
        self.frame.scopes.bind_outermost(name.text.clone(), id);
        self.enter_scope(name, id);
        let owner = self.frame.id();
        let variable = &mut self.frame.scopes[id];
        (variable.annotation, variable.type_place) = (annotation, type_.map(|type_| type_.span));
        // Each declaration starts afresh, so two blocks may give one name different types.
        variable.fact = Fact::Variable(owner, name.span);
        Some(id)
    }

    /// `extern int n` or `global n`: in a function, the top-level variable.
    pub(crate) fn declare_extern(&mut self, declaration: &Declaration) -> Checked<()> {
        let Declaration { name, type_, value, .. } = declaration;
        let Some(top_level) = self.definitions.top_level.get(&*name.text) else {
            let diagnostic = Diagnostic::new(
                name.span,
                format!("there is no top-level variable `{}`", name.text),
            );
            return Err(self.report(
                diagnostic
                    .suggest(&name.text, self.definitions.top_level.keys().map(|name| &**name)),
            ));
        };
        if let Some(value) = value {
            return self.error(
                value.span,
                format!(
                    "`{}` is declared elsewhere, so it cannot be given a value here",
                    name.text
                ),
            );
        }
        let own = top_level
            .declaration
            .map(|own| (self.plain_annotation(&own.type_).expected(), own.type_.span));
        if let (Some((Some(own), place)), Some(claimed)) =
            (own, self.plain_annotation(type_).expected())
            && own != claimed
        {
            let message = format!(
                "`{}` is {} at the top level, not {}",
                name.text,
                self.spell(&own),
                self.spell(&claimed)
            );
            return Err(
                self.report(Diagnostic::new(type_.span, message).related(place, "declared here"))
            );
        }
        if self.frame.scopes.hoisted(&name.text).is_some() {
            return self.error(
                name.span,
                format!(
                    "this function has its own `{}`, so it cannot name the top-level one",
                    name.text
                ),
            );
        }
        Ok(())
    }

    /// A `static` local is a global that is initialised the first time its declaration runs.
    pub(crate) fn declare_static(
        &mut self,
        declaration: &Declaration,
        annotation: Checked<Annotation>,
        first_value: impl FnOnce(&mut Self) -> Checked<Value>,
    ) {
        let Declaration { name, type_, .. } = declaration;
        let mut variable = self.new_variable(
            name,
            annotation.unwrap_or(Annotation::Inferred),
            Some(type_),
            ir::ENTRY,
        );
        (variable.is_global, variable.role, variable.is_constant) =
            (true, GlobalRole::TopLevel, declaration.is_constant);
        let has_value = self.global(
            (variable.fact, "has_value"),
            "has_value".into(),
            &Type::Bool,
            GlobalRole::Hidden,
        );
        let id = self.add_variable(variable);
        self.frame.flow.set(id, State::of(Type::Never));

        let is_set = self.load(has_value, name.span);
        let (later, ()) = self.branch(|_| ());
        let (first, ()) = self.branch(|checker| {
            let stored = first_value(checker).and_then(|value| checker.assign_variable(id, value));
            checker.finish_declaration(id, stored);
            checker.perform(
                Operator::Store(has_value),
                &[&Value::bool(true, name.span)],
                name.span,
            );
        });
        self.choose(is_set.operand, [later, first], name.span);
        self.frame.scopes.bind_outermost(name.text.clone(), id);
        self.enter_scope(name, id);
    }
}
