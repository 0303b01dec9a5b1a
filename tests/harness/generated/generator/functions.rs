//! Makes functions, some of them recursive, and calls of them.

use std::rc::Rc;

use super::places::yields;
use super::{Access, Generator, Signature};
use crate::dice::Dice;
use crate::generated::language::Language;
use crate::generated::model::{Expression, Function, Statement, Type};

impl Generator {
    /// The call shows at once whether the function can run without a fault.
    pub(super) fn function_and_call(&mut self) -> Vec<Statement> {
        let signature = Signature {
            name: self.name("work"),
            parameters: (0..self.random.usize(1..3)).map(|_| self.any_type()).collect(),
            result: self.any_type(),
            recursive: self.random.chance(30),
        };
        let function = self.nested(|inner| inner.function(&signature));
        self.interpreter.functions.push(Rc::new(function));
        let call = self.call(&signature, 1);
        self.scope.functions.push(signature);
        vec![Statement::Print(vec![call])]
    }

    fn function(&mut self, signature: &Signature) -> Function {
        match self.language {
            Language::Jme => self.scope.variables.clear(),
            Language::Dampl => (self.scope.variables.iter_mut())
                .filter(|variable| variable.access == Access::Write)
                .for_each(|variable| variable.access = Access::Parts),
            _ => {}
        }
        let (result, mut parameters) = (signature.result, Vec::new());
        self.scope.result = Some(result);
        if signature.recursive {
            parameters.push((self.bring_into_scope("depth", Type::Int, Access::Read), Type::Int));
        }
        for &of in &signature.parameters {
            parameters.push((self.bring_into_scope("given", of, Access::Write), of));
        }
        let guards = self.guards();
        let mut body = self.block(3);
        if signature.recursive {
            body.extend(self.recursion(signature, Expression::Variable(parameters[0].0.clone())));
        }
        body.push(Statement::Return(self.expression(result, 1)));
        let inferred = guards.is_empty() && self.random.chance(30);
        let (name, language) = (signature.name.clone(), self.language);
        Function { name, language, parameters, result, inferred, body, guards }
    }

    fn recursion(&mut self, signature: &Signature, depth: Expression) -> Vec<Statement> {
        let (of, bottom) = (signature.result, depth.clone().binary("<=", Expression::Int(0)));
        let base =
            Statement::If(bottom, vec![Statement::Return(self.expression(of, 0))], Vec::new());
        let mut arguments = vec![depth.binary("-", Expression::Int(1))];
        arguments.extend(signature.parameters.iter().map(|of| self.expression(*of, 1)));
        let call = Expression::Call(signature.name.clone(), arguments);
        let name = self.bring_into_scope("deeper", of, Access::Write);
        [vec![base, Statement::Declare(name, of, call, Vec::new())], self.statement()].concat()
    }

    pub(super) fn any_call(&mut self, depth: usize) -> Option<Expression> {
        let signature = self.random.choice(&self.scope.functions)?.clone();
        Some(self.call(&signature, depth))
    }

    /// A call, or a part of its result.
    pub(super) fn call_giving(&mut self, wanted: Type, depth: usize) -> Option<Expression> {
        let fits = |found: &&Signature| yields(self.has_darn, found.result, wanted);
        let fitting = self.scope.functions.iter().filter(fits);
        let signature = self.random.choice(fitting.collect::<Vec<_>>())?.clone();
        let call = self.call(&signature, depth);
        Some(self.descend(call, signature.result, wanted, 0, false))
    }

    fn call(&mut self, signature: &Signature, depth: usize) -> Expression {
        let levels = signature.recursive.then(|| Expression::Int(self.random.i64(0..4)));
        let arguments = signature.parameters.iter().map(|of| self.stored(*of, depth));
        Expression::Call(signature.name.clone(), levels.into_iter().chain(arguments).collect())
    }
}
