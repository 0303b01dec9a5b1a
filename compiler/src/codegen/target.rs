//! The processor that code is generated for.

use std::str::FromStr;

use inkwell::OptimizationLevel;
use inkwell::targets::{CodeModel, InitializationConfig, RelocMode, Target, TargetMachine};

/// LLVM aborts on a name that it does not know, and its C interface cannot list them.
#[cfg(target_arch = "x86_64")]
const NAMES: &str = "x86-64 x86-64-v2 x86-64-v3 x86-64-v4 nocona core2 penryn nehalem westmere \
    sandybridge ivybridge haswell broadwell skylake skylake-avx512 cascadelake cooperlake cannonlake \
    icelake-client icelake-server rocketlake tigerlake sapphirerapids emeraldrapids graniterapids \
    alderlake raptorlake meteorlake arrowlake lunarlake pantherlake sierraforest bonnell silvermont \
    goldmont goldmont-plus tremont gracemont knl k8 amdfam10 btver1 btver2 bdver1 bdver2 bdver3 \
    bdver4 znver1 znver2 znver3 znver4 znver5";
#[cfg(not(target_arch = "x86_64"))]
const NAMES: &str = "generic cortex-a53 cortex-a55 cortex-a57 cortex-a72 cortex-a76 cortex-a78 \
    neoverse-n1 neoverse-n2 neoverse-v1 neoverse-v2 ampere1 apple-m1 apple-m2 apple-m3";

#[derive(Clone, Debug)]
pub enum Cpu {
    /// Any processor of this architecture.
    Portable,
    /// The one that is compiling.
    Native,
    Named(&'static str),
}

impl FromStr for Cpu {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name {
            "portable" => Ok(Cpu::Portable),
            "native" => Ok(Cpu::Native),
            _ => NAMES.split(' ').find(|known| *known == name).map(Cpu::Named).ok_or_else(|| {
                format!("use portable, native, or one of {}", NAMES.replace(' ', ", "))
            }),
        }
    }
}

pub fn machine(cpu: &Cpu, optimise: bool) -> Result<TargetMachine, String> {
    Target::initialize_native(&InitializationConfig::default())?;
    let (name, features) = match cpu {
        Cpu::Portable => (NAMES.split(' ').next().unwrap_or_default().to_owned(), String::new()),
        Cpu::Native => (
            TargetMachine::get_host_cpu_name().to_string(),
            TargetMachine::get_host_cpu_features().to_string(),
        ),
        Cpu::Named(name) => ((*name).to_owned(), String::new()),
    };
    let level = if optimise { OptimizationLevel::Aggressive } else { OptimizationLevel::None };
    let triple = TargetMachine::get_default_triple();
    Target::from_triple(&triple)
        .map_err(|error| error.to_string())?
        .create_target_machine(
            &triple,
            &name,
            &features,
            level,
            RelocMode::Static,
            CodeModel::Default,
        )
        .ok_or_else(|| format!("cannot generate code for {name}"))
}
