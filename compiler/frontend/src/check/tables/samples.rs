//! The columns that a reader is told of: by `schema:`, or by a `like:` sample read now.

use std::path::Path;
use std::rc::Rc;

use quintet_io::ReadOptions;
use quintet_table::ColumnType;

use crate::check::calls::arguments::Argument;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::ir::{Operand, Output, RecordType, Type};
use crate::syntax::ast::{Function, Name};

fn named<'v>(arguments: &'v [Argument], wanted: &str) -> Option<&'v Value> {
    let has_name =
        |argument: &&Argument| argument.name.as_ref().is_some_and(|name| *name.text == *wanted);
    arguments.iter().find(has_name).map(|argument| &argument.value)
}

pub fn is_reader(function: &Function) -> bool {
    function.table_op().is_some_and(|op| matches!(op.info().output, Output::Scanned))
}

impl Checker<'_> {
    /// Replaces `like: "sample.csv"` by the `schema:` of that sample.
    pub(crate) fn read_sample(&mut self, arguments: &mut [Argument]) -> Checked<()> {
        let Some(sample) = named(arguments, "like").cloned() else { return Ok(()) };
        if let Some(schema) = named(arguments, "schema") {
            return self.error(schema.span, "give `schema:` or `like:`, not both");
        }
        let Some(name) = sample.literal_text() else {
            let diagnostic = Diagnostic::new(sample.span, "`like:` must be a string literal");
            return Err(self
                .report(diagnostic.note("the compiler reads the sample before the program runs")));
        };
        // The sample is read as the file will be, as far as the options are written out.
        let text = |option| Some(named(arguments, option)?.literal_text()?.to_string());
        let operand = |option| Some(named(arguments, option)?.operand.clone());
        let options = ReadOptions {
            delimiter: text("delimiter"),
            decimal: text("decimal"),
            encoding: text("encoding"),
            skip: operand("skip").and_then(|lines| lines.integer()?.try_into().ok()),
            header: operand("header")
                .map(|header| header != Operand::Bool(false) && header.integer() != Some(0)),
            missing: named(arguments, "missing").and_then(Value::literal_texts).map(|words| {
                words.iter().filter_map(|word| Some(word.literal_text()?.to_string())).collect()
            }),
            ..ReadOptions::default()
        };
        let source = Path::new(&self.parsed.sources.file(sample.span.file).name);
        let path =
            source.parent().unwrap_or(source).join(if &**name == "-" { "./-" } else { name });
        let declarations = self.parsed.files.sample_columns(&path, &options).map_err(|error| {
            self.report(
                Diagnostic::new(sample.span, error)
                    .label("this is the sample, whose path starts from this file's folder"),
            )
        })?;
        for argument in arguments.iter_mut().filter(|argument| argument.value.span == sample.span) {
            argument.name = Some(Name { text: "schema".into(), span: sample.span });
            argument.value = Value::text(&quintet_io::schema_text(&declarations), sample.span);
        }
        Ok(())
    }

    /// The rows that a schema describes, if it is written out. Any cell of a file may be none.
    pub(crate) fn rows_of_schema(&mut self, schema: &Value) -> Checked<Option<Rc<RecordType>>> {
        let Some(text) = schema.literal_text() else { return Ok(None) };
        let declarations = quintet_io::parse_schema(text)
            .map_err(|error| self.report(Diagnostic::new(schema.span, error.to_string())))?;
        let cell = |column_type| match column_type {
            ColumnType::Int => Type::Long,
            ColumnType::Float => Type::Double,
            ColumnType::Bool => Type::Bool,
            ColumnType::Text => Type::Text,
            ColumnType::Mixed => Type::Any,
        };
        let fields = declarations
            .into_iter()
            .map(|each| (each.name.into(), cell(each.column_type).or_none()))
            .collect();
        Ok(Some(Rc::new(RecordType { name: None, fields })))
    }
}
