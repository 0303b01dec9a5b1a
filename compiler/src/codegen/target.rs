//! The processor that code is generated for.

use std::str::FromStr;

use inkwell::OptimizationLevel;
use inkwell::targets::{CodeModel, InitializationConfig, RelocMode, Target, TargetMachine};
use quintet_frontend::ir::VectorUnit;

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

const WITH_AVX512: &str = "x86-64-v4 skylake-avx512 cascadelake cooperlake cannonlake icelake-client \
    icelake-server rocketlake tigerlake sapphirerapids emeraldrapids graniterapids znver4 znver5";
const WITH_AVX2: &str = "x86-64-v3 haswell broadwell skylake alderlake raptorlake meteorlake arrowlake \
    lunarlake pantherlake sierraforest gracemont knl bdver4 znver1 znver2 znver3";

/// What `quintet_vector_bytes` looks for.
fn features(unit: VectorUnit) -> &'static str {
    match unit {
        VectorUnit::Avx2 => "+avx2,+fma",
        VectorUnit::Avx512 => "+avx2,+fma,+avx512f,+avx512vl,+avx512dq,+avx512bw",
    }
}

impl Cpu {
    pub fn name_and_features(&self) -> (String, String) {
        match self {
            Cpu::Portable => {
                (NAMES.split(' ').next().unwrap_or_default().to_owned(), String::new())
            }
            Cpu::Native => (
                TargetMachine::get_host_cpu_name().to_string(),
                TargetMachine::get_host_cpu_features().to_string(),
            ),
            Cpu::Named(name) => ((*name).to_owned(), String::new()),
        }
    }

    /// Whether the executable finds out at run time which of its vector units there is.
    pub fn chooses_vectors(&self) -> bool {
        matches!(self, Cpu::Portable)
    }

    /// The vector units to compile loops for, widest first.
    pub fn vector_units(&self) -> Vec<VectorUnit> {
        let units = [(VectorUnit::Avx512, WITH_AVX512), (VectorUnit::Avx2, WITH_AVX2)].into_iter();
        let found = units.filter(|&(unit, names)| match self {
            Cpu::Portable => cfg!(target_arch = "x86_64"),
            Cpu::Named(name) => names.split(' ').any(|known| known == *name),
            Cpu::Native => {
                let own = TargetMachine::get_host_cpu_features().to_string();
                features(unit).split(',').all(|feature| own.split(',').any(|has| has == feature))
            }
        });
        found.map(|(unit, _)| unit).take(if self.chooses_vectors() { 2 } else { 1 }).collect()
    }
}

/// The attributes that let a function use a vector unit at its full width.
pub fn attributes(cpu: &Cpu, unit: Option<VectorUnit>) -> Vec<(&'static str, &'static str)> {
    let Some(unit) = unit else { return Vec::new() };
    let bits = if unit == VectorUnit::Avx512 { "512" } else { "256" };
    let mut attributes = vec![("prefer-vector-width", bits), ("min-legal-vector-width", bits)];
    if cpu.chooses_vectors() {
        attributes.extend([("target-features", features(unit)), ("tune-cpu", "generic")]);
    }
    attributes
}

pub fn machine(cpu: &Cpu, optimise: bool) -> Result<TargetMachine, String> {
    Target::initialize_native(&InitializationConfig::default())?;
    let (name, features) = cpu.name_and_features();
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
