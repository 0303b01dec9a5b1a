//! Grows a program one top-level statement at a time.
//!
//! Each candidate is run at once, and dropped if the interpreter refuses it. So the other modules
//! need only make faults unlikely.

mod callbacks;
mod expressions;
mod functions;
mod loops;
mod places;
mod statements;

use fastrand::Rng;

use super::interpreter::Interpreter;
use super::language::Language;
use super::model::{Expression, Program, Statement, Type};
use crate::dice::Dice;

/// How many times a program's callbacks may fire.
const FUEL: i64 = 30;

#[derive(Clone)]
struct Variable {
    name: String,
    of: Type,
    access: Access,
    /// For a loop's counter, the length that it stays under.
    limit: Option<Expression>,
}

#[derive(Clone, Copy, PartialEq)]
enum Access {
    Read,
    /// How a DaMPL function sees a top-level variable.
    Parts,
    Write,
}

#[derive(Clone)]
struct Signature {
    name: String,
    parameters: Vec<Type>,
    result: Type,
    /// Its first argument is a depth, which each recursive call lowers.
    recursive: bool,
}

/// What the code being made may name and do.
#[derive(Clone, Default)]
struct Scope {
    variables: Vec<Variable>,
    functions: Vec<Signature>,
    result: Option<Type>,
    nesting: usize,
    in_loop: bool,
    in_callback: bool,
}

struct Generator {
    random: Rng,
    language: Language,
    seed: u64,
    names: usize,
    scope: Scope,
    /// The types that this program favours, few enough for its values to meet often.
    types: Vec<Type>,
    /// Of every matrix, because a mismatch of known shapes is an error even where it never runs.
    shape: (usize, usize),
    interpreter: Interpreter,
    statements: Vec<Statement>,
}

/// Gives a program and its output. Its names are unlike those of any other seed.
pub fn generate(seed: u64) -> (Program, String) {
    let language = Language::ALL[(seed % 5) as usize];
    let (mut random, record_name) = (Rng::with_seed(seed), format!("Entry_{seed}"));
    loop {
        let mut generator = Generator {
            types: (0..2).map(|_| random.pick(&language.types())).chain([Type::Int]).collect(),
            shape: random.pick(&[(2, 2), (2, 2), (3, 3), (2, 3), (3, 2), (1, 2)]),
            random: random.fork(),
            language,
            seed,
            names: 0,
            scope: Scope::default(),
            interpreter: Interpreter::new(language, &record_name),
            statements: Vec::new(),
        };
        if generator.program() {
            let Generator { interpreter, statements, .. } = generator;
            let functions = interpreter.functions;
            return (Program { language, record_name, functions, statements }, interpreter.output);
        }
    }
}

impl Generator {
    /// Gives false if a callback faults in the closing statements.
    fn program(&mut self) -> bool {
        let has_callbacks = self.language == Language::Dcl;
        if has_callbacks {
            let fuel =
                Statement::Declare(self.fuel(), Type::Int, Expression::Int(FUEL), Vec::new());
            self.attempt(|_| vec![fuel]);
        }
        for of in self.types.clone() {
            self.persist(|generator| vec![generator.declaration(of)]);
        }
        for _ in 0..self.random.pick(&[0, 0, 1, 1, 1, 2]) {
            self.persist(Self::function_and_call);
        }
        for _ in 0..self.random.usize(2..5) {
            self.persist(Self::statement);
        }
        let variables = self.scope.variables.iter().map(Variable::read);
        let mut closing = vec![Statement::Print(variables.collect())];
        if has_callbacks {
            // Callbacks outlive their program when others follow it in one executable.
            let fuel = Expression::Variable(self.fuel());
            closing.push(Statement::Assign(fuel, None, Expression::Int(0)));
        }
        self.attempt(|_| closing)
    }

    fn persist(&mut self, make: impl Fn(&mut Self) -> Vec<Statement>) {
        const TRIES: usize = 10;
        for _ in 0..TRIES {
            if self.attempt(&make) {
                break;
            }
        }
    }

    fn attempt(&mut self, make: impl FnOnce(&mut Self) -> Vec<Statement>) -> bool {
        let (scope, functions) = (self.scope.clone(), self.interpreter.functions.len());
        let statements = make(self);
        let Ok(after) = self.interpreter.after(&statements) else {
            self.scope = scope;
            self.interpreter.functions.truncate(functions);
            return false;
        };
        self.interpreter = after;
        self.statements.extend(statements);
        true
    }

    /// Forgets afterwards whatever `make` declares or changes in the scope.
    fn nested<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        self.scope.nesting += 1;
        let made = make(self);
        self.scope = outer;
        made
    }

    fn name(&mut self, kind: &str) -> String {
        self.names += 1;
        format!("{kind}{}_{}", self.names, self.seed)
    }

    fn fuel(&self) -> String {
        format!("fuel_{}", self.seed)
    }

    fn bring_into_scope(&mut self, kind: &str, of: Type, access: Access) -> String {
        let name = self.name(kind);
        self.scope.variables.push(Variable { name: name.clone(), of, access, limit: None });
        name
    }

    fn any_type(&mut self) -> Type {
        let types = if self.random.chance(85) { &self.types } else { &self.language.types() };
        self.random.pick(types)
    }
}

impl Variable {
    fn read(&self) -> Expression {
        Expression::Variable(self.name.clone())
    }
}
