//! Grows a program one top-level statement at a time.
//!
//! Each candidate is run at once, and dropped if the interpreter refuses it. So the other modules
//! need only make faults unlikely.

mod arrays;
mod callbacks;
mod columns;
mod edits;
mod expressions;
mod functions;
mod loops;
mod mixtures;
mod places;
mod sources;
mod statements;
mod tables;

use std::rc::Rc;

use fastrand::Rng;

use super::interpreter::Interpreter;
use super::language::Language;
use super::model::{DataFile, Expression, Module, Program, Statement, Type};
use crate::dice::Dice;

/// How many times a program's callbacks may fire.
const FUEL: i64 = 30;
/// What programs may cost to compile, in plain expressions. Without a limit the largest tenth of
/// them would take nearly half the time.
const BUDGETS: [usize; 8] = [20, 20, 25, 30, 30, 40, 50, 80];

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
    /// Whether any of the program's files is in DARN.
    has_darn: bool,
    seed: u64,
    names: usize,
    /// When this is spent, what remains to be made is as short as it can be.
    budget: usize,
    scope: Scope,
    /// The types that this program favours, few enough for its values to meet often.
    types: Vec<Type>,
    /// The others that it may use, which mean the same in all its files.
    rarer_types: Vec<Type>,
    /// Every matrix has this shape, because a known mismatch is an error even where it never runs.
    shape: (usize, usize),
    interpreter: Interpreter,
    /// The statements of the file being made.
    statements: Vec<Statement>,
    modules: Vec<Module>,
    data_files: Vec<Rc<DataFile>>,
}

/// Gives a program and its output. Its names are unlike those of any other seed.
pub fn generate(seed: u64) -> (Program, String) {
    let root = Language::ALL[(seed % 5) as usize];
    let (mut random, record_name) = (Rng::with_seed(seed), format!("Entry_{seed}"));
    let first = if random.chance(30) { random.pick(&Language::ALL) } else { root };
    let shared =
        |types: Vec<Type>| Vec::from_iter(types.into_iter().filter(|of| root.shares(first, *of)));
    let (plain, tabular) = (shared(root.types()), shared(root.table_types()));
    let has_tables = random.chance(35);
    loop {
        let mut types = vec![random.pick(&plain), random.pick(&plain), Type::Int];
        if has_tables {
            let second = random.pick(&tabular);
            types[0] = if second == Type::Tuples { second } else { Type::Table };
            if random.chance(70) {
                types[1] = second;
            }
        }
        let mut generator = Generator {
            types,
            rarer_types: plain.clone(),
            shape: random.pick(&[(2, 2), (2, 2), (3, 3), (2, 3), (3, 2), (1, 2)]),
            random: random.fork(),
            language: first,
            has_darn: [first, root].contains(&Language::Darn),
            seed,
            names: 0,
            budget: random.pick(&BUDGETS),
            scope: Scope::default(),
            interpreter: Interpreter::new(first, &record_name),
            statements: Vec::new(),
            modules: Vec::new(),
            data_files: Vec::new(),
        };
        if generator.program(root) {
            let Generator { interpreter, modules, data_files, .. } = generator;
            return (Program { modules, data_files, record_name }, interpreter.output);
        }
    }
}

impl Generator {
    /// Starts in an included file, unless its language is the root's. Gives false if a callback
    /// faults in the closing statements.
    fn program(&mut self, root: Language) -> bool {
        let has_callbacks = [self.language, root].contains(&Language::Dcl);
        if has_callbacks {
            let fuel =
                Statement::Declare(self.fuel(), Type::Int, Expression::Int(FUEL), Vec::new());
            self.attempt(|_| vec![fuel]);
        }
        for of in self.types.clone() {
            self.persist(|generator| vec![generator.declaration(of)]);
        }
        let mut functions = self.random.pick(&[0, 0, 1, 1, 1, 2]);
        if self.language != root {
            if functions > 0 {
                self.persist(Self::function_and_call);
                functions -= 1;
            }
            self.cross_into(root);
        }
        for _ in 0..functions {
            if self.budget > 0 {
                self.persist(Self::function_and_call);
            }
        }
        for position in 0..self.random.usize(2..5) {
            if position == 0 || self.budget > 0 {
                self.persist(Self::statement);
            }
        }
        if self.has_tables() {
            self.persist(|generator| {
                let table = generator.table_at_hand();
                vec![generator.probe(&table)]
            });
        }
        let variables = self.scope.variables.iter().map(Variable::read);
        let mut closing = vec![Statement::Print(variables.collect())];
        if has_callbacks {
            // Callbacks outlive their program when others follow it in one executable.
            let fuel = Expression::Variable(self.fuel());
            closing.push(Statement::Assign(fuel, None, Expression::Int(0)));
        }
        let has_ended = self.attempt(|_| closing);
        self.end_module();
        has_ended
    }

    /// Ends the included file. The root starts by changing a variable of it, and calling into it.
    fn cross_into(&mut self, root: Language) {
        self.end_module();
        (self.language, self.interpreter.language) = (root, root);
        self.persist(|generator| {
            let of = generator.any_type();
            Vec::from_iter(generator.change(of))
        });
        self.persist(|generator| {
            Vec::from_iter(generator.any_call(1).map(|call| Statement::Print(vec![call])))
        });
    }

    fn end_module(&mut self) {
        let (language, statements) = (self.language, std::mem::take(&mut self.statements));
        let functions = self.interpreter.functions.iter();
        let functions = functions.filter(|own| own.language == language).cloned().collect();
        self.modules.push(Module { language, functions, statements });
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
        let (data_files, budget) = (self.data_files.len(), self.budget);
        let statements = make(self);
        let Ok(after) = self.interpreter.after(&statements) else {
            (self.scope, self.budget) = (scope, budget);
            self.interpreter.functions.truncate(functions);
            self.data_files.truncate(data_files);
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

    fn spend(&mut self, cost: usize) {
        self.budget = self.budget.saturating_sub(cost);
    }

    /// Spends this much, unless that would go far past the budget.
    fn affords(&mut self, cost: usize) -> bool {
        let can = self.budget > cost / 2;
        if can {
            self.spend(cost);
        }
        can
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
        let types = if self.random.chance(85) { &self.types } else { &self.rarer_types };
        self.random.pick(types)
    }
}

impl Variable {
    fn read(&self) -> Expression {
        Expression::Variable(self.name.clone())
    }
}
