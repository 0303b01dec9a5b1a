//! IR to LLVM IR to an object file. The only user of inkwell.

mod arrays;
mod callbacks;
mod calls;
mod constants;
mod control;
mod counting;
mod debugging;
mod emitter;
mod entry;
mod lanes;
mod numbers;
mod operations;
mod optimising;
mod support;
mod tags;
mod target;
mod types;

use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::{CStr, c_char};
use std::sync::OnceLock;

use inkwell::builder::{Builder, BuilderError};
use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::targets::{FileType, TargetData};
use inkwell::values::{FunctionValue, PointerValue};
use quintet_frontend::ir::{Program, Type};
use quintet_frontend::source::Sources;

pub use target::Cpu;

#[derive(Clone, Copy)]
pub enum Output {
    Llvm,
    Assembly,
    Object,
}

pub struct Settings {
    pub cpu: Cpu,
    pub optimise: bool,
    pub is_fast_math: bool,
    pub is_debugged: bool,
}

type Built<T> = Result<T, BuilderError>;

/// What the functions of one program share.
struct Generator<'a, 'ctx> {
    program: &'a Program,
    sources: &'a Sources,
    settings: &'a Settings,
    context: &'ctx Context,
    debugging: Option<debugging::Debugging<'ctx>>,
    module: Module<'ctx>,
    layout: TargetData,
    functions: Vec<FunctionValue<'ctx>>,
    /// Each global's value, and its flag of having been declared.
    globals: Vec<[PointerValue<'ctx>; 2]>,
    constants: RefCell<HashMap<constants::Key, PointerValue<'ctx>>>,
    counters: RefCell<HashMap<(Type, counting::Change), FunctionValue<'ctx>>>,
}

/// Adds instructions to one LLVM function.
struct Emitter<'a, 'ctx> {
    generator: &'a Generator<'a, 'ctx>,
    context: &'ctx Context,
    builder: Builder<'ctx>,
    function: FunctionValue<'ctx>,
}

/// Has LLVM call `report`, and not abort, if it cannot go on.
pub fn on_fatal_error(report: fn(String) -> !) {
    static REPORT: OnceLock<fn(String) -> !> = OnceLock::new();
    extern "C" fn handle(cause: *const c_char) {
        // SAFETY: LLVM passes a string that ends with a zero byte.
        let cause = unsafe { CStr::from_ptr(cause) }.to_string_lossy().into_owned();
        if let Some(report) = REPORT.get() {
            report(cause)
        }
    }
    REPORT.get_or_init(|| report);
    // SAFETY: the handler calls nothing of LLVM's, and no other has been installed.
    unsafe { inkwell::support::error_handling::install_fatal_error_handler(handle) };
}

/// An error is a bug in the compiler, since the program has been checked.
pub fn generate(
    program: &Program,
    sources: &Sources,
    settings: &Settings,
    output: Output,
) -> Result<Vec<u8>, String> {
    let machine = target::machine(&settings.cpu, settings.optimise)?;
    let context = Context::create();
    let module = context.create_module("program");
    let layout = machine.get_target_data();
    module.set_triple(&machine.get_triple());
    module.set_data_layout(&layout.get_data_layout());

    let (functions, globals, constants, counters) = Default::default();
    let mut generator = Generator {
        program,
        sources,
        settings,
        context: &context,
        debugging: settings
            .is_debugged
            .then(|| debugging::Debugging::new(&module, sources, settings.optimise)),
        module,
        layout,
        functions,
        globals,
        constants,
        counters,
    };
    generator.declare_program();
    generator.define_program().map_err(|error| error.to_string())?;
    generator.describe_globals();
    // Dropping it completes the description.
    generator.debugging = None;
    generator.module.verify().map_err(|error| error.to_string())?;
    generator.optimise(&machine)?;
    let module = generator.module;

    let file_type = match output {
        Output::Llvm => return Ok(module.print_to_string().to_bytes().to_vec()),
        Output::Assembly => FileType::Assembly,
        Output::Object => FileType::Object,
    };
    let buffer =
        machine.write_to_memory_buffer(&module, file_type).map_err(|error| error.to_string())?;
    let bytes = buffer.as_slice();
    Ok(match output {
        Output::Assembly => bytes.strip_suffix(&[0]).unwrap_or(bytes).to_vec(),
        _ => bytes.to_vec(),
    })
}
