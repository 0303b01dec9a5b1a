//! Runs LLVM's passes. Several take time that grows with the square of a function's size, so no
//! function may grow past a limit. In one that is already that long, only the loops are optimised.

use std::collections::HashMap;

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::basic_block::BasicBlock;
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::TargetMachine;
use inkwell::values::{FunctionValue, InstructionOpcode};
use quintet_frontend::ir::{self, FunctionId};

use super::{Built, Generator};

/// Some thousands of lines. Each test and each branch adds two or three blocks.
const MOST_BLOCKS: u32 = 3500;
/// A function of so few blocks costs less inlined than called.
const SMALL: u32 = 8;
/// For code without tests or branches.
const INSTRUCTIONS_FOR_A_BLOCK: usize = 20;

fn size(function: FunctionValue) -> u32 {
    let instructions: usize =
        function.get_basic_block_iter().map(|block| block.get_instructions().count()).sum();
    function.count_basic_blocks().max((instructions / INSTRUCTIONS_FOR_A_BLOCK) as u32)
}

impl<'ctx> Generator<'_, 'ctx> {
    pub(super) fn optimise(&self, machine: &TargetMachine) -> Result<(), String> {
        let run = |passes: &str| {
            let options = PassBuilderOptions::create();
            options.set_loop_vectorization(self.settings.optimise);
            options.set_loop_slp_vectorization(self.settings.optimise);
            self.module.run_passes(passes, machine, options).map_err(|error| error.to_string())
        };
        // Without this every temporary has a place in the frame, and recursion runs out early.
        // A debugger, though, finds a variable at every line only if it has one.
        if self.settings.optimise || !self.settings.is_debugged {
            run("mem2reg")?;
        }
        if !self.settings.optimise {
            return Ok(());
        }
        let defined =
            || self.module.get_functions().filter(|function| function.count_basic_blocks() > 0);
        let (long, usual): (Vec<_>, Vec<_>) =
            defined().partition(|&function| size(function) > MOST_BLOCKS);
        if !long.is_empty() {
            for &function in &long {
                self.rejoin_failures(function).map_err(|error| error.to_string())?;
            }
            // The pass takes the loops out of every function that may be optimised.
            usual.iter().for_each(|&function| {
                self.add_attribute(function, AttributeLoc::Function, "optnone")
            });
            run("function(loop-simplify),loop-extract")?;
            let optnone = Attribute::get_named_enum_kind_id("optnone");
            usual.iter().for_each(|function| {
                function.remove_enum_attribute(AttributeLoc::Function, optnone)
            });
            for function in defined().filter(|&function| size(function) > MOST_BLOCKS) {
                ["noinline", "optnone"]
                    .iter()
                    .for_each(|name| self.add_attribute(function, AttributeLoc::Function, name));
            }
        }
        self.limit_inlining();
        run("default<O3>")
    }

    /// The block that reports a failed check leaves its loop, so it would stay behind when the loop
    /// is extracted, and every iteration would store the check's operands for it. A branch back,
    /// which is never taken, keeps it in the loop. LLVM later removes that branch.
    fn rejoin_failures(&self, function: FunctionValue<'ctx>) -> Built<()> {
        let builder = self.context.create_builder();
        for test in function.get_basic_block_iter().filter_map(|block| block.get_terminator()) {
            let targets: Vec<_> = test.get_operands().filter_map(|own| own?.block()).collect();
            let &[first, second] = &targets[..] else { continue };
            for (failure, rest) in [(first, second), (second, first)] {
                let has_one_use = |block: BasicBlock| {
                    block.get_first_use().is_some_and(|own| own.get_next_use().is_none())
                };
                let has_phi = rest.get_first_instruction().map(|own| own.get_opcode())
                    == Some(InstructionOpcode::Phi);
                let end = failure.get_terminator();
                if let Some(end) =
                    end.filter(|end| end.get_opcode() == InstructionOpcode::Unreachable)
                    && has_one_use(failure)
                    && has_one_use(rest)
                    && !has_phi
                {
                    end.erase_from_basic_block();
                    builder.position_at_end(failure);
                    builder.build_unconditional_branch(rest)?;
                }
            }
        }
        Ok(())
    }

    /// LLVM inlines a function that has one call, however large that makes the caller.
    fn limit_inlining(&self) {
        let mut callers = HashMap::<FunctionId, Vec<usize>>::new();
        for (caller, function) in self.program.functions.iter().enumerate() {
            ir::visit(&function.body, &mut |statement| {
                statement
                    .callees()
                    .into_iter()
                    .for_each(|callee| callers.entry(callee).or_default().push(caller));
            });
        }
        // Each function counts towards the one that it would end up in.
        let mut hosts: Vec<usize> = (0..self.functions.len()).collect();
        let mut sizes: Vec<u32> = self.functions.iter().map(|&function| size(function)).collect();
        for callee in (0..hosts.len()).filter(|&callee| !self.program.functions[callee].is_outlined)
        {
            let Some(&[mut host]) = callers.get(&FunctionId(callee)).map(Vec::as_slice) else {
                continue;
            };
            while hosts[host] != host {
                host = hosts[host];
            }
            if sizes[host] + sizes[callee] <= MOST_BLOCKS {
                (sizes[host], hosts[callee]) = (sizes[host] + sizes[callee], host);
            } else if sizes[callee] > SMALL {
                self.add_attribute(self.functions[callee], AttributeLoc::Function, "noinline");
            }
        }
    }
}
