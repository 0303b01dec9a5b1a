//! Holds the library's declarations, and code generation's, against the runtime's own source.

use std::collections::BTreeMap;
use std::path::Path;

use quintet_abi::Aggregate;
use strum::IntoEnumIterator;

use super::calls::invoke::runtime_type;
use super::types::patterns::Bindings;
use super::{Checker, Definitions, Facts};
use crate::ir::{LibCall, Output, Reads, TableOp, Type, USED_COLUMNS, read_options};
use crate::language::rules::Width;
use crate::load::Parsed;
use crate::syntax::ast::{self, Body, Passing, Primitive, TypeKind};

/// Each parameter as it is passed, and then the result.
type Signature = Vec<String>;

fn rust_type(type_: &syn::Type) -> String {
    let name = |path: &syn::TypePath| path.path.segments.last().unwrap().ident.to_string();
    match type_ {
        syn::Type::Never(_) => "never",
        syn::Type::Reference(reference) if rust_type(&reference.elem) == "any" => {
            if reference.mutability.is_some() { "&mut any" } else { "&any" }
        }
        syn::Type::Path(path) => match name(path).as_str() {
            "i32" | "char" => "i32",
            "i64" | "Notation" | "Fault" | "Kind" | "Reduction" | "Aggregate" => "i64",
            "Value" => "any",
            "Text" | "Array" | "Shared" => "owned",
            plain @ ("bool" | "f64") => return plain.to_owned(),
            _ => "pointer",
        },
        _ => "pointer",
    }
    .to_owned()
}

fn read_exports(folder: &Path, exports: &mut BTreeMap<String, Signature>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            read_exports(&path, exports);
            continue;
        }
        for item in syn::parse_file(&std::fs::read_to_string(&path).unwrap()).unwrap().items {
            let syn::Item::Fn(syn::ItemFn {
                sig: signature @ syn::Signature { abi: Some(_), .. },
                ..
            }) = item
            else {
                continue;
            };
            let parameters = signature.inputs.iter().map(|input| match input {
                syn::FnArg::Typed(typed) => rust_type(&typed.ty),
                syn::FnArg::Receiver(_) => unreachable!(),
            });
            let result = match &signature.output {
                syn::ReturnType::Default => "void".to_owned(),
                syn::ReturnType::Type(_, result) => rust_type(result),
            };
            exports.insert(signature.ident.to_string(), parameters.chain([result]).collect());
        }
    }
}

fn passed_as(type_: &Type, is_owned: bool) -> String {
    match type_ {
        Type::Never => "never",
        Type::Void => "void",
        Type::Bool => "bool",
        Type::Char | Type::Int => "i32",
        Type::Long => "i64",
        Type::Double => "f64",
        Type::Any if is_owned => "any",
        Type::Any => "&any",
        _ if is_owned => "owned",
        _ => "pointer",
    }
    .to_owned()
}

fn declared(checker: &Checker, function: &ast::Function) -> Signature {
    let crossing = |pattern: &ast::Type| match pattern.kind {
        TypeKind::Auto => Type::array(Type::Any, 1),
        _ => runtime_type(pattern)
            .unwrap_or_else(|| checker.resolve(pattern, &Bindings::default(), Width::Wide)),
    };
    let op = function.table_op();
    let is_scan = op.is_some_and(|op| matches!(op.info().output, Output::Scanned));
    let is_option =
        |own: &ast::Parameter| is_scan && read_options().position(&own.name.text).is_some();
    let added = match op {
        Some(TableOp::Aggregate(_)) => Some("i64".to_owned()),
        _ => is_scan.then(|| "pointer".to_owned()),
    };
    let parameters = function.parameters.iter().filter(|own| !is_option(own)).map(|parameter| {
        match parameter.passing {
            Passing::Rest | Passing::Extra => "pointer".to_owned(),
            _ if parameter.is_owned && crossing(&parameter.type_) == Type::Any => {
                "&mut any".to_owned()
            }
            _ => passed_as(&crossing(&parameter.type_), parameter.is_owned),
        }
    });
    parameters.chain(added).chain([passed_as(&crossing(&function.result), true)]).collect()
}

#[test]
fn declarations_match_the_runtime() {
    let mut exports = BTreeMap::new();
    read_exports(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../runtime/src"), &mut exports);
    let mut unused = exports.clone();

    let parsed = Parsed::library();
    let mut diagnostics = parsed.diagnostics.clone();
    let definitions = Definitions::collect(&parsed, &mut diagnostics);
    assert!(diagnostics.is_empty(), "{diagnostics:?}");
    let mut facts = Facts::default();
    let checker = Checker::new(&parsed, &definitions, &mut facts, Default::default());
    for function in definitions.library.values().flatten() {
        if let Some((name, _)) = function.body.runtime_function() {
            let symbol = name.symbol();
            assert_eq!(Some(&declared(&checker, function)), exports.get(symbol), "{symbol}");
            unused.remove(symbol);
        }
    }

    // Code generation sees every handle and address as just a pointer.
    let plain = |passed: &String| passed.replace("owned", "pointer").replace("&any", "pointer");
    for call in LibCall::ALL {
        let (symbol, (parameters, result)) = (call.symbol(), call.signature());
        let passed = parameters
            .iter()
            .map(|type_| passed_as(type_, false))
            .chain([passed_as(&result, true)]);
        let passed: Signature = passed.map(|passed| plain(&passed)).collect();
        assert_eq!(
            Some(passed),
            exports.get(symbol).map(|found| found.iter().map(plain).collect()),
            "{symbol}"
        );
        unused.remove(symbol);
    }
    assert!(unused.is_empty(), "nothing declares {:?}", unused.keys());
}

#[test]
fn read_options_match_the_runtime() {
    let path =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../runtime/src/library/files/reading.rs");
    let items = syn::parse_file(&std::fs::read_to_string(path).unwrap()).unwrap().items;
    let fields = items.iter().find_map(|item| match item {
        syn::Item::Struct(found) if found.ident == "ReadArguments" => Some(&found.fields),
        _ => None,
    });
    let fields = fields.unwrap().iter();
    let found: Vec<_> = fields
        .map(|field| (field.ident.as_ref().unwrap().to_string(), rust_type(&field.ty)))
        .collect();
    let wanted = read_options().fields.into_iter();
    let wanted: Vec<_> =
        wanted.map(|(name, type_)| (name.to_string(), passed_as(&type_, true))).collect();
    assert_eq!(found, wanted);
    assert_eq!(found[USED_COLUMNS].0, "used_columns");
}

fn holds_table(type_: &ast::Type) -> bool {
    match &type_.kind {
        TypeKind::Primitive(Primitive::Table | Primitive::Groups | Primitive::Chunks)
        | TypeKind::Grouped(_) => true,
        TypeKind::Optional(inner) | TypeKind::Array(inner, _) => holds_table(inner),
        _ => false,
    }
}

fn with_library(test: impl FnOnce(Vec<&ast::Function>)) {
    let parsed = Parsed::library();
    let definitions = Definitions::collect(&parsed, &mut Vec::new());
    test(definitions.library.values().flatten().copied().collect());
}

/// A plain native would get neither schema tracking nor column pruning.
#[test]
fn natives_on_tables_are_table_operators() {
    with_library(|functions| {
        for function in functions.iter().filter(|own| matches!(own.body, Body::Native { .. })) {
            let types = function.parameters.iter().map(|parameter| &parameter.type_);
            assert!(
                !types.chain([&function.result]).any(holds_table),
                "`{}` needs a `TableOp`, and `= builtin table.NAME`",
                function.name.text
            );
        }
    });
}

#[test]
fn table_operators_fit_their_declarations() {
    with_library(|functions| {
        for op in TableOp::iter().chain(Aggregate::ALL.iter().copied().map(TableOp::Aggregate)) {
            let declared: Vec<_> =
                functions.iter().filter(|own| own.table_op() == Some(op)).collect();
            assert!(!declared.is_empty(), "nothing declares {op:?}");
            let info = op.info();
            let mut names = match info.reads {
                Reads::Named(names) | Reads::NamedOrAll(names) => vec![names],
                Reads::JoinKeys { left, right } => vec![left, right],
                Reads::AllIncluding(parameters) => parameters.to_vec(),
                Reads::Nothing | Reads::Indexed(_) | Reads::All => Vec::new(),
            };
            names.extend(match info.output {
                Output::Grouped(names)
                | Output::WithoutNone(names)
                | Output::Without(names)
                | Output::Selected(names)
                | Output::Unpivoted(names) => vec![names],
                Output::Renamed { old, new } => vec![old, new],
                Output::Joined { left, right, how } => vec![left, right, how],
                _ => Vec::new(),
            });
            for function in declared {
                let gives_table = holds_table(&function.result)
                    && !matches!(function.result.kind, TypeKind::Grouped(_));
                assert_eq!(gives_table, !matches!(info.output, Output::NoTable), "{op:?}");
                for &position in &names {
                    let type_ = match &function.parameters[position].type_.kind {
                        TypeKind::Array(element, _) => &element.kind,
                        other => other,
                    };
                    let is_text =
                        matches!(type_, TypeKind::Primitive(Primitive::Text | Primitive::Any));
                    assert!(is_text, "parameter {position} of {op:?} cannot name a column");
                }
            }
        }
    });
}
