//! Linear regression on numbers and categories.

use std::collections::BTreeMap;

use libm::scalbn;
use quintet_numerics::DoubleDouble;

use crate::error::{Error, require_in_range};
use crate::least_squares::{Dependent, Problem, Row, Scaled};
use crate::tails;

/// The work grows with the cube of the terms, and this many take a few seconds.
const MOST_TERMS: usize = 1000;

/// A column with a value for each row of the response. Numbers are finite.
pub enum Predictor<'a> {
    Numbers { name: &'a str, values: Vec<f64> },
    Categories { name: &'a str, values: Vec<&'a str> },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub name: String,
    pub estimate: f64,
    pub standard_error: f64,
    pub t: f64,
    pub p: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Regression {
    pub terms: Vec<Term>,
    /// Measured about the mean if there is an intercept, and otherwise about zero.
    pub r_squared: f64,
    pub residual_deviation: f64,
}

/// Fits a finite response. Categories become indicators, against the first in sort order.
pub fn regress(
    response: &[f64],
    predictors: &[Predictor],
    intercept: bool,
) -> Result<Regression, Error> {
    let design = Design::new(response.len(), predictors, intercept)?;
    let response = Scaled::new(response);
    let fill = |index: usize, row: &mut Row| design.fill(index, row);
    let problem = Problem { terms: design.names.len(), response: &response.values, fill: &fill };
    let fit = problem.solve().map_err(|dependent| design.collinear(&dependent))?;
    let freedom = (response.values.len() - problem.terms) as f64;
    let variance = (fit.residual_squares / freedom.into()).high;
    let term = |(term, name): (usize, &String)| {
        let (estimate, error) = (fit.estimates[term], (variance * fit.variances[term]).sqrt());
        let (t, shift) = (estimate / error, response.exponent - design.exponents[term]);
        Ok(Term {
            name: name.clone(),
            estimate: require_in_range(scalbn(estimate, shift))?,
            standard_error: scalbn(error, shift),
            t,
            p: tails::student(t, freedom),
        })
    };
    let total = total_squares(&response.values, intercept);
    let explained = ((total - fit.residual_squares) / total).high;
    Ok(Regression {
        terms: design.names.iter().enumerate().map(term).collect::<Result<_, _>>()?,
        r_squared: if explained < f64::EPSILON { 0.0 } else { explained },
        residual_deviation: scalbn(variance.sqrt(), response.exponent),
    })
}

fn total_squares(values: &[f64], about_mean: bool) -> DoubleDouble {
    let extended = || values.iter().copied().map(DoubleDouble::from);
    let mean = extended().sum::<DoubleDouble>() / (values.len() as f64).into();
    let center = if about_mean { mean } else { DoubleDouble::ZERO };
    extended().map(|value| (value - center) * (value - center)).sum()
}

enum Source {
    Intercept,
    Numbers {
        term: usize,
        values: Vec<f64>,
    },
    /// The term that is 1 in each row, if any is.
    Indicators(Vec<Option<usize>>),
}

/// The model's terms, and where their values come from.
#[derive(Default)]
struct Design {
    names: Vec<String>,
    exponents: Vec<i32>,
    sources: Vec<Source>,
}

impl Design {
    fn new(rows: usize, predictors: &[Predictor], intercept: bool) -> Result<Self, Error> {
        if rows == 0 {
            return Err(Error(
                "there is nothing to fit: no row has a value in every column".into(),
            ));
        }
        let mut design = Self::default();
        if intercept {
            design.add_term("intercept".into(), 0);
            design.sources.push(Source::Intercept);
        }
        // Without an intercept, the first categories have nothing to be measured against.
        let mut has_baseline = intercept;
        for predictor in predictors {
            match predictor {
                Predictor::Numbers { name, values } => {
                    let Scaled { values, exponent } = Scaled::new(values);
                    let term = design.add_term(name.to_string(), exponent);
                    design.sources.push(Source::Numbers { term, values });
                }
                Predictor::Categories { name, values } => {
                    design.add_indicators(name, values, has_baseline)?;
                    has_baseline = true;
                }
            }
        }
        match design.names.len() {
            0 => Err(Error("there is nothing to fit: name a column, or keep the intercept".into())),
            terms if terms > MOST_TERMS => Err(Error(format!(
                "the model has {terms} terms, but a regression can have at most {MOST_TERMS}"
            ))),
            terms if terms >= rows => Err(Error(format!(
                "a regression needs more complete rows than terms, but has {rows} for {terms}"
            ))),
            _ => Ok(design),
        }
    }

    fn add_term(&mut self, name: String, exponent: i32) -> usize {
        self.names.push(name);
        self.exponents.push(exponent);
        self.names.len() - 1
    }

    fn add_indicators(
        &mut self,
        name: &str,
        values: &[&str],
        has_baseline: bool,
    ) -> Result<(), Error> {
        let mut terms = BTreeMap::new();
        for &value in values {
            terms.insert(value, None);
        }
        if terms.len() > MOST_TERMS {
            return Err(Error(format!(
                "column `{name}` is text with {} different values, each of which would be a term, \
                 but a regression can have at most {MOST_TERMS}",
                terms.len()
            )));
        }
        if has_baseline && terms.len() == 1 {
            return Err(Error(format!(
                "column `{name}` is {:?} in every complete row, so it is collinear \
                 with a constant; leave it out",
                values[0]
            )));
        }
        for (value, term) in terms.iter_mut().skip(has_baseline.into()) {
            *term = Some(self.add_term(format!("{name}={value}"), 0));
        }
        self.sources.push(Source::Indicators(values.iter().map(|value| terms[value]).collect()));
        Ok(())
    }

    fn fill(&self, index: usize, row: &mut Row) {
        row.extend(self.sources.iter().filter_map(|source| match source {
            Source::Intercept => Some((0, DoubleDouble::ONE)),
            Source::Numbers { term, values } => Some((*term, values[index].into())),
            Source::Indicators(terms) => Some((terms[index]?, DoubleDouble::ONE)),
        }));
    }

    fn collinear(&self, Dependent { term, on }: &Dependent) -> Error {
        const MOST_NAMED: usize = 6;
        let quoted = |&term: &usize| format!("`{}`", self.names[term]);
        let mut others: Vec<_> = on.iter().take(MOST_NAMED).map(quoted).collect();
        if on.len() > MOST_NAMED {
            others.push(format!("{} more", on.len() - MOST_NAMED));
        }
        let cause = match others.as_slice() {
            [] => "is zero in every complete row".into(),
            [only] => format!("is collinear with {only}"),
            [first @ .., last] => format!("is collinear with {} and {last}", first.join(", ")),
        };
        Error(format!("{} {cause}, so its effect cannot be estimated; leave it out", quoted(term)))
    }
}
