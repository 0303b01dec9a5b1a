//! Writes a model's functions and statements in its language.

mod data;
mod expressions;

use std::rc::Rc;

use super::language::Language::{self, Dampl, Darn, Dave, Dcl, Jme};
use super::model::{
    COLUMNS, Callback, FIELDS, Function, Module, Program, Statement, Type, row_name,
};
use crate::listing::Listing;

struct Printer<'a> {
    language: Language,
    record_name: &'a str,
    listing: Listing,
    /// The callback being written, whose `~` operands its expressions refer to.
    callback: Option<Rc<Callback>>,
}

/// Each file's name and text. The last is the root.
pub fn files(program: &Program, stem: &str) -> Vec<(String, String)> {
    let mut files: Vec<_> =
        program.data_files.iter().map(|file| (file.name.clone(), data::csv(file))).collect();
    let mut included: Option<String> = None;
    for (position, module) in program.modules.iter().enumerate() {
        let suffix = if position + 1 < program.modules.len() { "_included" } else { "" };
        let name = format!("{stem}{suffix}.{}", module.language.extension());
        files.push((name.clone(), source(module, &program.record_name, included.as_deref())));
        included = Some(name);
    }
    files
}

fn source(module: &Module, record_name: &str, included: Option<&str>) -> String {
    let language = module.language;
    let mut printer =
        Printer { language, record_name, listing: Listing::default(), callback: None };
    if let Some(name) = included {
        printer.line(format!("include {name:?}"));
    }
    if language == Dampl {
        let fields = FIELDS.map(|field| field.0).join(", ");
        printer.listing.line(format!("tuple {record_name}{{{fields}}};"));
        let columns = COLUMNS.map(|column| column.0).join(", ");
        printer.listing.line(format!("tuple {}{{{columns}}};", row_name(record_name)));
    }
    printer.statements(&module.statements);
    for function in &module.functions {
        printer.function(function);
    }
    printer.listing.text
}

impl Printer<'_> {
    fn function(&mut self, function: &Function) {
        let typed = |of| match self.language {
            Dave if function.inferred || of == Type::Record => String::new(),
            Dcl | Darn if function.inferred => "auto ".into(),
            _ => self.declared(of),
        };
        let parameters: Vec<_> =
            function.parameters.iter().map(|(name, of)| typed(*of) + name).collect();
        let start = match self.language {
            Dave => "def ".into(),
            Jme => "function ".into(),
            Dampl => "fun ".into(),
            Dcl | Darn => typed(function.result),
        };
        self.block(&format!("{start}{}({})", function.name, parameters.join(", ")), &function.body);
        self.callbacks(&function.guards);
    }

    /// What stands before a variable's name where it is declared.
    fn declared(&self, of: Type) -> String {
        if self.language.declares_types() { self.type_name(of) + " " } else { String::new() }
    }

    fn type_name(&self, of: Type) -> String {
        match (of, self.language) {
            (Type::Int, _) | (Type::Bool, Dcl) | (Type::Maybe, Dave) => "int".into(),
            (Type::Float, Dave) => "float".into(),
            (Type::Float, _) => "double".into(),
            (Type::Bool, _) => "bool".into(),
            (Type::Text, Dave) => "str".into(),
            (Type::Text, _) => "string".into(),
            (Type::Array(element), _) => self.type_name(*element) + "[]",
            (Type::Matrix(element) | Type::Cube(element), Darn) => {
                self.type_name(*element) + " matrix"
            }
            (Type::Matrix(element), _) => self.type_name(*element) + "[][]",
            (Type::Cube(element), _) => self.type_name(*element) + "[][][]",
            (Type::Record | Type::Row, Dave) => "rec".into(),
            (Type::Table, Dave) => "tbl".into(),
            (Type::Column(_), Dave) => "fld".into(),
            _ => "auto".into(),
        }
    }

    fn callbacks(&mut self, callbacks: &[Rc<Callback>]) {
        for callback in callbacks {
            self.callback = Some(callback.clone());
            self.block(
                &format!("buteverytime ({})", self.whole(&callback.condition)),
                &callback.body,
            );
        }
    }

    fn block(&mut self, header: &str, body: &[Statement]) {
        let (opening, closing) = if self.language == Dave { (":", "") } else { (" {", "}") };
        self.listing.open(format!("{header}{opening}"));
        self.statements(body);
        self.listing.close(closing);
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let line = match statement {
            Statement::Declare(name, of, value, callbacks) => {
                let declaration = format!("{}{name} = {}", self.declared(*of), self.whole(value));
                if callbacks.is_empty() {
                    declaration
                } else {
                    self.listing.line(declaration);
                    self.callbacks(callbacks);
                    String::new()
                }
            }
            Statement::Nudge(target, sign) => {
                format!("{}{sign}{sign}", self.whole(target))
            }
            Statement::Assign(target, operator, value) => {
                let operator = operator.unwrap_or_default();
                format!("{} {operator}= {}", self.whole(target), self.whole(value))
            }
            Statement::Push(target, value) => {
                format!("{}[] = {}", self.whole(target), self.whole(value))
            }
            Statement::Print(values) => format!("print({})", self.list(values)),
            Statement::Evaluate(call) => self.whole(call),
            Statement::Break => "break".into(),
            Statement::Continue => "continue".into(),
            Statement::Return(value) => format!("return {}", self.whole(value)),
            Statement::If(condition, then, otherwise) => {
                self.block(&format!("if ({})", self.whole(condition)), then);
                if !otherwise.is_empty() {
                    self.block("else", otherwise);
                }
                return;
            }
            Statement::While(condition, body) => {
                return self.block(&format!("while ({})", self.whole(condition)), body);
            }
            Statement::Count(counter, limit, body) => {
                let (int, limit) = (self.declared(Type::Int), self.operand(limit));
                let header = format!("for ({int}{counter} = 0; {counter} < {limit}; {counter}++)");
                return self.block(&header, body);
            }
            Statement::Each(name, container, body) => {
                let header = format!("{name} in {}", self.whole(container));
                let header = if self.language == Dave { header } else { format!("({header})") };
                return self.block(&format!("for {header}"), body);
            }
        };
        self.line(line);
    }

    fn line(&mut self, line: String) {
        self.listing.line(line + if self.language == Dave { "" } else { ";" });
    }
}
