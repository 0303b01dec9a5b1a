//! Type annotations: what they mean in a declaration, and matching them against arguments.

use std::rc::Rc;

use super::lattice::{common_number, conversion_cost, stacked, widen};
use super::value::{Origin, Value};
use crate::check::tables::column_of;
use crate::check::tables::groups::grouped_cell;
use crate::check::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::ir::{HandleType, RecordType, Type};
use crate::language::rules::{BareReturn, Variables, Width};
use crate::syntax::ast::{self, Primitive, TypeKind, TypeVariable};

/// What a type annotation, or the lack of one, allows a variable or a result to hold.
#[derive(Clone)]
pub enum Annotation {
    Fixed(Type),
    /// This type, except that the value or its elements may also be none.
    Nullable(Type),
    /// A table, column or record of any contents. The payload is the most general type of that
    /// kind, which for a record is `Any`.
    Like(Type),
    /// A matrix of these elements, whose rank is that of the first value assigned.
    Matrix(Type),
    /// The type of the first value assigned, which later values may only widen.
    Inferred,
    /// The type of the latest value assigned.
    Changing,
}

impl Annotation {
    /// The type that literals and `zeros` should aim for.
    pub fn expected(&self) -> Option<Type> {
        match self {
            Annotation::Fixed(type_) | Annotation::Nullable(type_) => Some(type_.clone()),
            Annotation::Matrix(element) => Some(Type::array(element.clone(), 2)),
            Annotation::Inferred | Annotation::Changing | Annotation::Like(_) => None,
        }
    }

    /// The type in which a `value` is stored under this annotation.
    pub fn admitted(&self, value: &Type) -> Type {
        match self {
            Annotation::Nullable(declared) => with_nones(declared, value),
            Annotation::Like(vague) if *value == Type::Any => vague.clone().or_none(),
            _ => value.clone(),
        }
    }

    pub fn matrix_for(element: Type, value: &Value) -> Type {
        let matrix = stacked(value.type_.present());
        let rank = matrix.as_ref().and_then(Type::as_array).map_or(value.rank(), |own| own.rank);
        let is_cube = rank == 3 || matches!(value.origin, Origin::RowOfTuples);
        Type::array(element, if is_cube { 3 } else { 2 })
    }
}

/// A declared type, with none allowed wherever the value may have it.
fn with_nones(declared: &Type, value: &Type) -> Type {
    let present = match (declared, value.present().element()) {
        (Type::Array(array), element) if element.is_some() || *value == Type::Any => {
            let element = with_nones(&array.element, &element.unwrap_or(Type::Any));
            Type::shaped(element, array.rank, array.has_tuples)
        }
        _ => declared.clone(),
    };
    if value.can_be_none() { present.or_none() } else { present }
}

/// Whether a value is, or at run time may be, of the kind that an `Annotation::Like` asks for.
pub fn is_like(vague: &Type, value: &Type) -> bool {
    let kind = if *vague == Type::Any { quintet_abi::Kind::Record } else { vague.kind() };
    matches!(value.present(), Type::Never | Type::Any) || value.present().kind() == kind
}

/// What the type variables of a library signature stand for in one call.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Bindings {
    variables: [Option<Type>; 5],
    /// The rank of the first `matrix` or `[...]` argument, and whether it has tuples.
    form: Option<(usize, bool)>,
}

impl Bindings {
    pub fn get(&self, variable: TypeVariable) -> Option<&Type> {
        self.variables[variable as usize].as_ref()
    }

    pub fn set(&mut self, variable: TypeVariable, type_: Type) {
        self.variables[variable as usize] = Some(type_);
    }

    /// Widens the type variables in `pattern` to accept an argument. `None` if they cannot.
    pub fn bind(&mut self, pattern: &ast::Type, argument: &Type) -> Option<()> {
        // Treat `any[][]` as a matrix first, or its rows would bind as the elements.
        let wants_matrix = match &pattern.kind {
            TypeKind::Array(_, sizes) => sizes.len() > 1,
            kind => matches!(kind, TypeKind::Matrix(_)),
        };
        if wants_matrix
            && let Some(matrix) = stacked(argument.present())
            && matrix.element() == Some(Type::Any)
        {
            return self.bind(pattern, &matrix);
        }
        match &pattern.kind {
            TypeKind::Variable(variable) => self.bind_variable(*variable, argument),
            TypeKind::Optional(inner) => self.bind(inner, argument.present()),
            TypeKind::Map(inner) => {
                let (key, value) = match argument.present() {
                    Type::Map(map) => (&map.key, &map.value),
                    Type::Any => (argument, argument),
                    _ => return None,
                };
                self.set(TypeVariable::Key, key.clone());
                self.bind(inner, value)
            }
            TypeKind::Values(inner) | TypeKind::Column(inner) | TypeKind::Grouped(inner) => {
                let element = cells_for(&pattern.kind, argument)?;
                let is_loose = matches!(inner.kind, TypeKind::Variable(TypeVariable::Anything));
                let fits = match (&inner.kind, element.present()) {
                    (TypeKind::Variable(TypeVariable::Real), element) => element.is_real(),
                    (TypeKind::Variable(_), element) => is_loose || *element != Type::Any,
                    _ => true,
                };
                fits.then(|| self.bind(inner, element.present()))?
            }
            TypeKind::Matrix(inner) | TypeKind::AnyArray(inner) => {
                self.form.get_or_insert(form_of(&pattern.kind, argument));
                self.bind(inner, &elements_of(argument)?)
            }
            TypeKind::Array(inner, _) => {
                // Dynamic elements may be floats, so they do not bind an integer type variable.
                let element = elements_of(argument)?;
                (element != Type::Any || variable_in(inner) != Some(TypeVariable::Integer))
                    .then(|| self.bind(inner, &element))?
            }
            _ => Some(()),
        }
    }

    fn bind_variable(&mut self, variable: TypeVariable, argument: &Type) -> Option<()> {
        let known = self.get(variable);
        let bound = match (variable, argument.present()) {
            (TypeVariable::Anything, _) => widen(known.unwrap_or(&Type::Never), argument)?,
            (_, Type::Never) => return Some(()),
            (TypeVariable::Integer, Type::Any) => Type::Long,
            (TypeVariable::Integer, number) if !number.is_integer() => return None,
            (_, Type::Any) => Type::Double,
            (_, number) => common_number(known.unwrap_or(number), number)?,
        };
        self.set(variable, bound);
        Some(())
    }

    /// Gives defaults to the unbound type variables. `target` is the expected element type.
    pub fn complete(&mut self, target: Option<&Type>) {
        use TypeVariable::*;
        if self.get(Real).is_none_or(Type::is_integer) {
            self.set(Real, Type::Double);
        }
        let number = target.filter(|target| target.is_number()).unwrap_or(&Type::Double);
        for (variable, fallback) in
            [(Number, number), (Integer, &Type::Long), (Anything, &Type::Never)]
        {
            self.variables[variable as usize].get_or_insert_with(|| fallback.clone());
        }
    }
}

/// An argument's element type. An `any` may hold an array, so its elements are `any`.
fn elements_of(argument: &Type) -> Option<Type> {
    match argument.present() {
        Type::Any => Some(Type::Any),
        other => other.element(),
    }
}

/// The element type of an argument that is passed unconverted, if the pattern accepts its
/// container.
fn cells_for(pattern: &TypeKind, argument: &Type) -> Option<Type> {
    match (pattern, argument.present()) {
        (TypeKind::Grouped(_), grouped) => grouped_cell(grouped).cloned(),
        (TypeKind::Column(_), column @ Type::Column(_)) => column.element(),
        (TypeKind::Column(_), _) => None,
        _ => elements_of(argument),
    }
}

fn form_of(pattern: &TypeKind, argument: &Type) -> (usize, bool) {
    let (rank, has_tuples) =
        argument.present().as_array().map_or((1, false), |array| (array.rank, array.has_tuples));
    if matches!(pattern, TypeKind::Matrix(_)) { (rank.max(2), false) } else { (rank, has_tuples) }
}

/// The type variable inside a pattern, if it has one.
pub fn variable_in(pattern: &ast::Type) -> Option<TypeVariable> {
    match &pattern.kind {
        TypeKind::Variable(variable) => Some(*variable),
        TypeKind::Array(inner, _)
        | TypeKind::Tuple(inner)
        | TypeKind::Matrix(inner)
        | TypeKind::Optional(inner)
        | TypeKind::AnyArray(inner)
        | TypeKind::Column(inner)
        | TypeKind::Grouped(inner)
        | TypeKind::Map(inner)
        | TypeKind::Values(inner) => variable_in(inner),
        TypeKind::Record(fields) => fields.iter().find_map(|(_, field)| variable_in(field)),
        TypeKind::Auto | TypeKind::Primitive(_) => None,
    }
}

impl Checker<'_> {
    /// The type that a pattern stands for. `size` is the width of the library's `size` type.
    pub(crate) fn resolve(&self, pattern: &ast::Type, bindings: &Bindings, size: Width) -> Type {
        let resolve = |inner: &ast::Type| self.resolve(inner, bindings, size);
        let rules = self.rules_at(pattern.span);
        match &pattern.kind {
            TypeKind::Primitive(primitive) => match primitive {
                Primitive::Void => Type::Void,
                Primitive::Never => Type::Never,
                Primitive::Bool => Type::Bool,
                Primitive::Char => Type::Char,
                Primitive::Int => rules.int.integer(),
                Primitive::Long => Type::Long,
                Primitive::Float => rules.float.real(),
                Primitive::Double => Type::Double,
                Primitive::Text => Type::Text,
                Primitive::Size => size.integer(),
                Primitive::Any | Primitive::Tagged | Primitive::Record => Type::Any,
                Primitive::Groups => Type::handle(HandleType::Groups { rows: None, keys: None }),
                Primitive::Chunks => Type::handle(HandleType::Chunks(None)),
                Primitive::Column => Type::column(Type::Any),
                Primitive::Table => Type::Table(None),
            },
            TypeKind::Auto | TypeKind::Values(_) => Type::Any,
            TypeKind::Variable(variable) => bindings.get(*variable).cloned().unwrap_or(Type::Any),
            TypeKind::Optional(inner) => resolve(inner).or_none(),
            TypeKind::Column(cell) => column_of(&resolve(cell)),
            TypeKind::Grouped(cell) => Type::handle(HandleType::GroupedColumn(resolve(cell))),
            TypeKind::Map(value) => Type::map(
                bindings.get(TypeVariable::Key).cloned().unwrap_or(Type::Any),
                resolve(value),
            ),
            TypeKind::Array(element, sizes) => Type::array(resolve(element), sizes.len()),
            TypeKind::Tuple(element) => Type::shaped(resolve(element), 1, true),
            TypeKind::Matrix(element) | TypeKind::AnyArray(element) => {
                let (rank, has_tuples) = bindings.form.unwrap_or((2, false));
                Type::shaped(resolve(element), rank, has_tuples)
            }
            TypeKind::Record(fields) => {
                let fields = fields.iter().map(|(name, field)| (name.text.clone(), resolve(field)));
                Type::Record(Rc::new(RecordType { name: None, fields: fields.collect() }))
            }
        }
    }

    /// The type that an argument is converted to for a parameter, if the pattern can take it.
    pub(crate) fn parameter_type(
        &self,
        pattern: &ast::Type,
        bindings: &Bindings,
        argument: &Value,
    ) -> Option<Type> {
        let resolve = |inner: &ast::Type| self.resolve(inner, bindings, Width::Wide);
        Some(match &pattern.kind {
            TypeKind::Auto => self.rules_at(pattern.span).own_type(&argument.type_),
            TypeKind::Primitive(Primitive::Tagged) => {
                (argument.type_ == Type::Any).then_some(Type::Any)?
            }
            TypeKind::Matrix(element) => Annotation::matrix_for(resolve(element), argument),
            TypeKind::AnyArray(element) => {
                let (rank, has_tuples) = form_of(&pattern.kind, &argument.type_);
                Type::shaped(resolve(element), rank, has_tuples)
            }
            TypeKind::Values(element) | TypeKind::Column(element) | TypeKind::Grouped(element) => {
                let (given, wanted) =
                    (cells_for(&pattern.kind, &argument.type_)?, resolve(element));
                let counts = *given.present() == Type::Bool && wanted == Type::Double;
                (counts || conversion_cost(given.present(), &wanted).is_some()).then_some(())?;
                argument.type_.present().clone()
            }
            _ => match self.annotation_with(pattern, bindings) {
                Annotation::Like(vague) if !is_like(&vague, &argument.type_) => return None,
                open @ (Annotation::Like(_) | Annotation::Nullable(_)) => {
                    open.admitted(&argument.type_)
                }
                _ => resolve(pattern),
            },
        })
    }

    pub(crate) fn annotation_with(&self, pattern: &ast::Type, bindings: &Bindings) -> Annotation {
        match &pattern.kind {
            TypeKind::Auto => Annotation::Inferred,
            TypeKind::Matrix(element) if variable_in(element).is_none() => {
                Annotation::Matrix(self.resolve(element, bindings, Width::Wide))
            }
            _ if self.rules_at(pattern.span).variables != Variables::Hoisted => {
                Annotation::Fixed(self.resolve(pattern, bindings, Width::Wide))
            }
            TypeKind::Primitive(Primitive::Table | Primitive::Column | Primitive::Record) => {
                Annotation::Like(self.resolve(pattern, bindings, Width::Wide))
            }
            _ => Annotation::Nullable(self.resolve(pattern, bindings, Width::Wide)),
        }
    }

    pub(crate) fn plain_annotation(&self, pattern: &ast::Type) -> Annotation {
        self.annotation_with(pattern, &Bindings::default())
    }

    /// The annotation of a variable or parameter. Reports invalid types, such as `void`.
    pub(crate) fn annotation(&mut self, pattern: &ast::Type) -> Checked<Annotation> {
        if let TypeKind::Primitive(Primitive::Void) = pattern.kind {
            return self.error(pattern.span, "only a function's result can be `void`");
        }
        self.check_elements(pattern)?;
        Ok(self.annotation_with(pattern, self.frame.bindings()))
    }

    pub(crate) fn result_annotation(&mut self, definition: &ast::Function) -> Checked<Annotation> {
        self.check_elements(&definition.result)?;
        Ok(self.result_annotation_with(definition, self.frame.bindings()))
    }

    pub(crate) fn result_annotation_with(
        &self,
        definition: &ast::Function,
        bindings: &Bindings,
    ) -> Annotation {
        match self.annotation_with(&definition.result, bindings) {
            Annotation::Inferred
                if self.rules_at(definition.name.span).bare_return == BareReturn::Void
                    && Self::returns_nothing(definition) =>
            {
                Annotation::Fixed(Type::Void)
            }
            annotation => annotation,
        }
    }

    fn check_elements(&mut self, pattern: &ast::Type) -> Checked<()> {
        let element = match &pattern.kind {
            TypeKind::Array(_, sizes) if sizes.len() > quintet_abi::MAXIMUM_RANK => {
                return self.error(
                    pattern.span,
                    format!("an array has at most {} dimensions", quintet_abi::MAXIMUM_RANK),
                );
            }
            TypeKind::Array(element, _)
                if matches!(
                    element.kind,
                    TypeKind::Auto | TypeKind::Primitive(Primitive::Void)
                ) =>
            {
                return self.error(element.span, "an array needs the type of its elements");
            }
            TypeKind::Matrix(element) => element,
            TypeKind::Array(element, sizes) if sizes.len() > 1 => element,
            _ => return Ok(()),
        };
        let type_ = self.resolve(element, self.frame.bindings(), Width::Wide);
        if type_.is_number() || !self.rules_at(pattern.span).has_numeric_matrices {
            return Ok(());
        }
        let message = format!("a matrix holds numbers, not {}", self.spell(&type_));
        Err(self.report(
            Diagnostic::new(element.span, message).label("use `int`, `long`, `float` or `double`"),
        ))
    }
}
