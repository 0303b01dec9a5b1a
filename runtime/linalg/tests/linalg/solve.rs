//! Square systems and inverses, and what counts as singular.

use quintet_linalg::Precision::{Double, Single};
use quintet_linalg::{inverse, solve};

use crate::support::*;

#[test]
fn whole_solutions_come_out_exact() {
    let mut random = Random::new(2);
    for size in (1..40).chain([150]) {
        let (a, x) = (random.whole(size, size, 99), random.whole(size, 2, 3));
        assert_eq!(solve(view(&a), view(&times(&a, &x)), Double), Ok(x));
    }
}

#[test]
fn inverses_undo_their_matrix() {
    let small = inverse(view(&matrix(&[[1, 2], [3, 4]])), Single);
    assert_eq!(small, Ok(matrix(&[[-2.0, 1.0], [1.5, -0.5]])));
    let a = Random::new(3).fractions(130, 130);
    assert_close(&times(&a, &inverse(view(&a), Single).unwrap()).data, &identity(130).data, 1e-10);
}

#[test]
fn singular_matrices_are_refused_despite_rounding() {
    let mut random = Random::new(4);
    for round in 0..300 {
        let size = 1 + round % 20;
        let a = random.of_rank(size, size, size - 1);
        for result in [inverse(view(&a), Double), inverse(view(&as_floats(&a)), Single)] {
            assert!(result.unwrap_err().to_string().contains("singular"));
        }
    }
}

#[test]
fn the_precision_decides_what_is_singular() {
    let hilbert = |size| build(size, size, |row, column| 1.0 / (row + column + 1) as f64);
    assert!(inverse(view(&hilbert(5)), Single).is_ok());
    assert!(inverse(view(&hilbert(8)), Single).is_err());
    assert!(inverse(view(&hilbert(10)), Double).is_ok());
    assert!(inverse(view(&hilbert(13)), Double).is_err());
}

#[test]
fn bad_scaling_is_not_singularity() {
    let tiny = inverse(view(&matrix(&[[1e-20, 0.0], [0.0, 1.0]])), Single).unwrap();
    assert_close(&tiny.data, &[1e20, 0.0, 0.0, 1.0], 1e-15);
    let a = matrix(&[[1e30, 1.0, 1.0], [1e30, 2.0, 1.0], [0.0, 1.0, 3.0]]);
    let x = solve(view(&a), view(&matrix(&[[3], [4], [4]])), Double).unwrap();
    assert_close(&[x.data[0] * 1e30, x.data[1], x.data[2]], &[1.0; 3], 1e-15);
    let b = matrix(&[[1.0], [1e-200]]);
    assert_eq!(solve(view(&identity(2)), view(&b), Double), Ok(b));
    assert!(
        inverse(view(&matrix(&[[1e-320]])), Double).unwrap_err().to_string().contains("overflow")
    );
}

#[test]
fn growth_in_elimination_does_not_swamp_the_answer() {
    let size = 120;
    let a = build(size, size, |row, column| match row.cmp(&column) {
        _ if column == size - 1 => 1.0 + (row % 7) as f64 / 10.0,
        std::cmp::Ordering::Greater => -0.9,
        order => f64::from(order.is_eq()),
    });
    let product = times(&a, &inverse(view(&a), Double).unwrap());
    assert_close(&product.data, &identity(size).data, 1e-12);
}
