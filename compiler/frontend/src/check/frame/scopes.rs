//! A function's symbol table: its variables, and the names that are in scope.

use std::collections::HashMap;
use std::mem;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use crate::check::variables::{Variable, VariableId};
use crate::source::Span;

pub type Names = HashMap<Rc<str>, VariableId>;

pub struct Scopes {
    variables: Vec<Variable>,
    by_declaration: HashMap<Span, VariableId>,
    /// Innermost last, and never empty.
    stack: Vec<Names>,
    hoisted: Names,
}

/// The scopes that [`Scopes::show_only`] has put aside.
pub struct HiddenScopes(Vec<Names>);

impl Default for Scopes {
    fn default() -> Self {
        let (variables, by_declaration, hoisted) = Default::default();
        Self { variables, by_declaration, stack: vec![Names::new()], hoisted }
    }
}

impl Scopes {
    /// Adds a variable without bringing it into scope; `bind` does that.
    pub fn add(&mut self, variable: Variable) -> VariableId {
        let id = VariableId(self.variables.len());
        self.by_declaration.insert(variable.name.span, id);
        self.variables.push(variable);
        id
    }

    pub fn enter(&mut self) {
        self.stack.push(Names::new());
    }

    pub fn leave(&mut self) {
        self.stack.pop();
    }

    /// 1 in the function's outermost scope.
    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    /// Binds a name in the innermost scope, and returns its earlier binding in that scope, if any.
    pub fn bind(&mut self, name: Rc<str>, id: VariableId) -> Option<VariableId> {
        self.stack.last_mut().expect("a function has a scope").insert(name, id)
    }

    pub fn bind_outermost(&mut self, name: Rc<str>, id: VariableId) {
        self.stack[0].insert(name, id);
    }

    pub fn outermost(&self) -> &Names {
        &self.stack[0]
    }

    pub fn find(&self, name: &str) -> Option<VariableId> {
        self.stack.iter().rev().find_map(|scope| scope.get(name)).copied()
    }

    /// Every binding in scope, shadowed ones too, in no particular order.
    pub fn visible(&self) -> impl Iterator<Item = (&Rc<str>, VariableId)> {
        self.stack.iter().flatten().map(|(name, &id)| (name, id))
    }

    pub fn declared_at(&self, name: Span) -> Option<VariableId> {
        self.by_declaration.get(&name).copied()
    }

    /// The latest variable of this name, even if its scope has ended.
    pub fn last_named(&self, name: &str) -> Option<&Variable> {
        self.variables.iter().rfind(|variable| *variable.name.text == *name)
    }

    /// Marks all variables so far as hoisted, and opens the body's scope. Only the parameters stay
    /// visible; each other variable becomes visible at its declaration.
    pub fn hoist_all_but(&mut self, parameters: Names) {
        self.hoisted = mem::replace(&mut self.stack[0], parameters.clone());
        self.stack.push(parameters);
    }

    /// The hoisted variable of this name, whether or not its declaration has been reached.
    pub fn hoisted(&self, name: &str) -> Option<VariableId> {
        self.hoisted.get(name).copied()
    }

    pub fn show_only(&mut self, names: Names) -> HiddenScopes {
        HiddenScopes(mem::replace(&mut self.stack, vec![names]))
    }

    pub fn restore(&mut self, hidden: HiddenScopes) {
        self.stack = hidden.0;
    }
}

impl Index<VariableId> for Scopes {
    type Output = Variable;

    fn index(&self, id: VariableId) -> &Variable {
        &self.variables[id.0]
    }
}

impl IndexMut<VariableId> for Scopes {
    fn index_mut(&mut self, id: VariableId) -> &mut Variable {
        &mut self.variables[id.0]
    }
}
