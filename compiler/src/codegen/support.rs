//! The runtime functions that generated code calls by itself, and declaring any runtime function.

use inkwell::attributes::AttributeLoc;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValueEnum, FunctionValue, PointerValue};

use super::{Built, Emitter, Generator};
use crate::ir::Type;

/// Any pointer.
const POINTER: Type = Type::Text;
const LONG: Type = Type::Long;

/// Each symbol with its parameters and result, also for the calls that passes add. A test holds
/// this against the runtime's source.
pub const SUPPORT: &[(&str, &[Type], Type)] = &[
    ("quintet_start", &[Type::Int, POINTER, POINTER, POINTER], Type::Int),
    ("quintet_new_array", &[POINTER, Type::Bool, LONG, LONG, LONG, LONG], POINTER),
    ("quintet_unshare", &[POINTER], POINTER),
    ("quintet_grow", &[POINTER], POINTER),
    ("quintet_fail_shapes", &[POINTER, POINTER], Type::Never),
    ("quintet_free_text", &[POINTER], Type::Void),
    ("quintet_free_array", &[POINTER], Type::Void),
    ("quintet_free_map", &[POINTER], Type::Void),
    ("quintet_free_handle", &[POINTER], Type::Void),
    ("quintet_free_column", &[POINTER], Type::Void),
    ("quintet_free_table", &[POINTER], Type::Void),
    ("quintet_free_any", &[POINTER], Type::Void),
    ("quintet_tag", &[POINTER, POINTER], Type::Any),
    ("quintet_cast", &[POINTER, POINTER, POINTER], Type::Void),
    ("quintet_identical", &[POINTER, POINTER, POINTER], Type::Bool),
    ("quintet_dispatch", &[POINTER, LONG], Type::Bool),
    ("quintet_attempt", &[POINTER, POINTER], Type::Any),
    ("quintet_parallel", &[POINTER, LONG, LONG, LONG], Type::Void),
    ("quintet_claim_failure", &[], Type::Void),
    ("quintet_vector_bytes", &[], LONG),
    ("quintet_scratch", &[LONG], POINTER),
    ("quintet_free_scratch", &[POINTER, LONG], Type::Void),
    ("quintet_sweep_summary", &[POINTER, LONG, LONG, LONG], Type::Any),
    ("quintet_sweep_column", &[POINTER, LONG, LONG, POINTER], POINTER),
    ("quintet_typed_column", &[POINTER, LONG], POINTER),
    ("quintet_column_values", &[POINTER], POINTER),
    ("quintet_column_presence", &[POINTER, LONG, POINTER], POINTER),
    ("quintet_distinct_values", &[POINTER], POINTER),
    ("quintet_spread_distinct", &[POINTER, POINTER], POINTER),
    ("quintet_keeping", &[POINTER, POINTER], POINTER),
    ("quintet_read_parquet_using", &[POINTER, POINTER, POINTER], POINTER),
    (
        "quintet_read_csv_using",
        &[
            POINTER,
            POINTER,
            POINTER,
            POINTER,
            POINTER,
            POINTER,
            POINTER,
            Type::Bool,
            Type::Bool,
            POINTER,
            POINTER,
        ],
        POINTER,
    ),
    ("quintet_require_lengths", &[LONG, LONG], Type::Void),
    ("quintet_transposed_product_float", &[POINTER, POINTER, Type::Bool, Type::Bool], POINTER),
    ("quintet_transposed_product_double", &[POINTER, POINTER, Type::Bool, Type::Bool], POINTER),
    ("quintet_fail", &[POINTER], Type::Never),
    ("quintet_fail_index", &[LONG, LONG, LONG, LONG], Type::Never),
    ("quintet_fail_arithmetic", &[LONG, LONG, LONG, LONG], Type::Never),
    ("quintet_fail_narrowing", &[LONG], Type::Never),
    ("quintet_fail_truncation", &[Type::Double, LONG], Type::Never),
];

impl<'ctx> Generator<'_, 'ctx> {
    /// A tagged value is passed by its address, and returned in two registers.
    pub(super) fn runtime_function<'t>(
        &self,
        symbol: &str,
        parameters: impl Iterator<Item = &'t Type> + Clone,
        result: &Type,
    ) -> FunctionValue<'ctx> {
        self.module.get_function(symbol).unwrap_or_else(|| {
            let passed = |type_: &Type| {
                self.llvm_type(if *type_ == Type::Any { &Type::Text } else { type_ })
            };
            let types: Vec<BasicTypeEnum> = parameters.clone().map(passed).collect();
            let function =
                self.module.add_function(symbol, self.function_type(&types, result), None);
            for (position, _) in parameters.enumerate().filter(|(_, type_)| **type_ == Type::Bool) {
                self.add_attribute(function, AttributeLoc::Param(position as u32), "zeroext");
            }
            let attributes: &[&str] = match result {
                Type::Never => &["nounwind", "noreturn", "cold"],
                // The paths on which no callback fires get the registers and the straight code.
                _ if symbol == "quintet_dispatch" => &["nounwind", "cold"],
                _ => &["nounwind"],
            };
            attributes
                .iter()
                .for_each(|name| self.add_attribute(function, AttributeLoc::Function, name));
            function
        })
    }

    /// A word that the runtime defines.
    pub(super) fn runtime_variable(&self, symbol: &str) -> PointerValue<'ctx> {
        let variable = self
            .module
            .get_global(symbol)
            .unwrap_or_else(|| self.module.add_global(self.context.i64_type(), None, symbol));
        // It is in the same executable, so its address needs no table.
        variable.set_visibility(inkwell::GlobalVisibility::Hidden);
        variable.as_pointer_value()
    }
}

impl<'ctx> Emitter<'_, 'ctx> {
    pub(super) fn support(
        &self,
        symbol: &str,
        arguments: &[BasicValueEnum<'ctx>],
    ) -> Built<Option<BasicValueEnum<'ctx>>> {
        let (_, parameters, result) =
            SUPPORT.iter().find(|(known, ..)| *known == symbol).expect("it is listed");
        self.call(self.generator.runtime_function(symbol, parameters.iter(), result), arguments)
    }
}
