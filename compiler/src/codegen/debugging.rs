//! What `-g` adds: DWARF for the user's functions, their lines, and their numbers and bools.

use std::collections::BTreeMap;

use inkwell::builder::Builder;
use inkwell::debug_info::{
    AsDIScope, DIFile, DIFlags, DIFlagsConstants, DILocation, DIScope, DIType, DWARFEmissionKind,
    DWARFSourceLanguage, DebugInfoBuilder, debug_metadata_version,
};
use inkwell::llvm_sys::debuginfo::LLVMDIBuilderInsertDeclareRecordAtEnd;
use inkwell::module::{FlagBehavior, Module};
use inkwell::values::{AsValueRef, BasicValueEnum, GlobalValue, PointerValue};
use quintet_frontend::ir::{self, Function, GlobalRole, Type};
use quintet_frontend::source::{FileId, Sources, Span};

use super::{Built, Emitter, Generator};

/// Paths stay as the user gave them, so that the folder of a build is not in its result.
const FOLDER: &str = ".";

pub(super) struct Debugging<'ctx> {
    builder: DebugInfoBuilder<'ctx>,
    unit: DIScope<'ctx>,
}

impl<'ctx> Debugging<'ctx> {
    pub fn new(module: &Module<'ctx>, sources: &Sources, is_optimised: bool) -> Self {
        let version =
            module.get_context().i32_type().const_int(debug_metadata_version().into(), false);
        module.add_basic_value_flag("Debug Info Version", FlagBehavior::Warning, version);
        let root = sources.files.iter().find(|file| !file.language.is_library());
        // Debuggers know none of our languages, and C's expressions are the nearest.
        let (builder, unit) = module.create_debug_info_builder(
            true,
            DWARFSourceLanguage::C,
            root.map_or("", |root| &root.name),
            FOLDER,
            concat!("Quintet ", env!("CARGO_PKG_VERSION")),
            is_optimised,
            "",
            0,
            "",
            DWARFEmissionKind::Full,
            0,
            false,
            false,
            "",
            "",
        );
        Self { builder, unit: unit.as_debug_info_scope() }
    }

    fn file(&self, sources: &Sources, file: FileId) -> DIFile<'ctx> {
        self.builder.create_file(&sources.file(file).name, FOLDER)
    }

    fn type_(&self, type_: &Type) -> Option<DIType<'ctx>> {
        const BOOLEAN: u32 = 2;
        const FLOAT: u32 = 4;
        const SIGNED: u32 = 5;
        let (name, bits, encoding) = match type_ {
            Type::Bool => ("bool", 8, BOOLEAN),
            Type::Int => ("int", 32, SIGNED),
            Type::Long => ("long", 64, SIGNED),
            Type::Float => ("float", 32, FLOAT),
            Type::Double => ("double", 64, FLOAT),
            _ => return None,
        };
        Some(self.builder.create_basic_type(name, bits, encoding, DIFlags::ZERO).ok()?.as_type())
    }
}

/// The names that have one type wherever they are used. Of any other, a debugger would show a
/// value that is out of date.
fn steady<'a>(variables: impl Iterator<Item = (&'a str, &'a Type)>) -> BTreeMap<&'a str, &'a Type> {
    let mut types = BTreeMap::new();
    // A dot marks a name that the compiler made.
    for (name, type_) in variables.filter(|(name, _)| !name.contains('.')) {
        let known = types.entry(name).or_insert(Some(type_));
        *known = known.filter(|&known| known == type_);
    }
    types.into_iter().filter_map(|(name, type_)| Some((name, type_?))).collect()
}

impl Generator<'_, '_> {
    pub(super) fn describe_globals(&self) {
        let Some(debugging) = &self.debugging else { return };
        let globals = &self.program.globals;
        let types = steady(globals.iter().map(|global| (&*global.name, &global.type_)));
        let file = debugging.builder.create_file("", FOLDER);
        for (global, [address, _]) in globals.iter().zip(&self.globals) {
            let type_ = types.get(&*global.name).filter(|_| global.role == GlobalRole::TopLevel);
            let Some(type_) = type_.and_then(|type_| debugging.type_(type_)) else { continue };
            let description = debugging.builder.create_global_variable_expression(
                debugging.unit,
                &global.name,
                "",
                file,
                0,
                type_,
                true,
                None,
                None,
                0,
            );
            // SAFETY: `add_data` made this pointer of a global variable.
            let variable = unsafe { GlobalValue::new(address.as_value_ref()) };
            let kind = self.context.get_kind_id("dbg");
            variable.set_metadata(description.as_metadata_value(self.context), kind);
        }
    }
}

/// The description of one function.
pub(super) struct Scope<'a, 'ctx> {
    generator: &'a Generator<'a, 'ctx>,
    debugging: &'a Debugging<'ctx>,
    scope: DIScope<'ctx>,
    start: Span,
    /// Several locals may have one name. The debugger reads a copy of the one assigned last.
    copies: BTreeMap<&'a str, PointerValue<'ctx>>,
}

impl<'a, 'ctx> Scope<'a, 'ctx> {
    /// `None` without `-g`, and for the library, which a debugger so steps over.
    pub fn new(emitter: &Emitter<'a, 'ctx>, function: &'a Function) -> Built<Option<Self>> {
        let generator = emitter.generator;
        let Some(debugging) = generator.debugging.as_ref().filter(|_| !function.is_library) else {
            return Ok(None);
        };
        let mut start = function.definition;
        ir::visit(&function.body, &mut |statement| {
            start = start.or(Some(statement.span).filter(|&span| generator.sources.is_users(span)));
        });
        let Some(start) = start else { return Ok(None) };
        let (builder, file) = (&debugging.builder, debugging.file(generator.sources, start.file));
        let line = generator.sources.position(start).0 as u32;
        let description = builder.create_function(
            debugging.unit,
            &function.name,
            Some(""),
            file,
            line,
            builder.create_subroutine_type(
                file,
                debugging.type_(&function.result),
                &[],
                DIFlags::ZERO,
            ),
            true,
            true,
            line,
            DIFlags::ZERO,
            generator.settings.optimise,
        );
        emitter.function.set_subprogram(description);
        let scope = description.as_debug_info_scope();
        let mut scope = Self { generator, debugging, scope, start, copies: BTreeMap::new() };
        scope.describe_variables(emitter, function)?;
        Ok(Some(scope))
    }

    fn describe_variables(
        &mut self,
        emitter: &Emitter<'a, 'ctx>,
        function: &'a Function,
    ) -> Built<()> {
        let builder = &self.debugging.builder;
        let file = self.debugging.file(self.generator.sources, self.start.file);
        let named =
            function.locals.iter().filter_map(|local| Some((local.name.as_deref()?, &local.type_)));
        for (name, type_) in steady(named) {
            let Some(described) = self.debugging.type_(type_) else { continue };
            let has_name = |&local: &ir::LocalId| function[local].name.as_deref() == Some(name);
            let variable = match function.parameters.iter().position(has_name) {
                Some(index) => builder.create_parameter_variable(
                    self.scope,
                    name,
                    index as u32 + 1,
                    file,
                    0,
                    described,
                    true,
                    DIFlags::ZERO,
                ),
                None => builder.create_auto_variable(
                    self.scope,
                    name,
                    file,
                    0,
                    described,
                    true,
                    DIFlags::ZERO,
                    0,
                ),
            };
            let copy = emitter.builder.build_alloca(self.generator.llvm_type(type_), name)?;
            let block = emitter.function.get_first_basic_block().expect("an emitter adds a block");
            // SAFETY: all belong to this module. inkwell's own call mistakes the result for an instruction.
            unsafe {
                LLVMDIBuilderInsertDeclareRecordAtEnd(
                    builder.as_mut_ptr(),
                    copy.as_value_ref(),
                    variable.as_mut_ptr(),
                    builder.create_expression(Vec::new()).as_mut_ptr(),
                    self.location(self.start).as_mut_ptr(),
                    block.as_mut_ptr(),
                )
            };
            self.copies.insert(name, copy);
        }
        Ok(())
    }

    fn location(&self, span: Span) -> DILocation<'ctx> {
        let (sources, builder) = (self.generator.sources, &self.debugging.builder);
        // Line zero is code that belongs to no line.
        let (line, column) = if sources.is_users(span) { sources.position(span) } else { (0, 0) };
        let scope = match line == 0 || span.file == self.start.file {
            true => self.scope,
            false => {
                let file = self.debugging.file(sources, span.file);
                builder.create_lexical_block(self.scope, file, 0, 0).as_debug_info_scope()
            }
        };
        builder.create_debug_location(
            self.generator.context,
            line as u32,
            column as u32,
            scope,
            None,
        )
    }

    /// The instructions that follow belong to this place.
    pub fn move_to(&self, builder: &Builder<'ctx>, span: Span) {
        builder.set_current_debug_location(self.location(span));
    }

    pub fn note_assignment(
        &self,
        builder: &Builder<'ctx>,
        local: &ir::Local,
        value: BasicValueEnum<'ctx>,
    ) -> Built<()> {
        let copy = local.name.as_deref().and_then(|name| self.copies.get(name));
        copy.map_or(Ok(()), |&copy| builder.build_store(copy, value).map(drop))
    }
}
