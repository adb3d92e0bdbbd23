//! The tiled Cholesky factorisation of the interface against faer's supernodal one, both in single precision.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::{SymmetricOrdering, factorize_symbolic_cholesky};
use faer::sparse::{SparseColMat, Triplet};
use faer::{Par, Side};
use fluxgap::{Accuracy, Context, Drive, Machine, Model, Solver};
use std::time::Instant;

const POSITION: f64 = 0.01;
const ROUNDS: usize = 9;

/// The unknowns of the interface, and the best seconds of ours and of faer's. They take turns.
pub fn compare(machine: &Machine, drive: &Drive) -> (usize, [f64; 2]) {
    let context = Context::default().with_timings();
    let model = Model::in_context(machine, Accuracy::Standard, &context).expect("the model fits");
    let spent = || {
        let timing = context.timings().into_iter().find(|timing| timing.stage == "interface Cholesky");
        timing.map(|timing| (timing.time.as_secs_f64(), timing.calls as f64)).expect("that stage is timed")
    };
    let ours = || {
        let (seconds_before, calls_before) = spent();
        Solver::new(&model).solve(&drive.at(machine, POSITION)).expect("it converges");
        let (seconds, calls) = spent();
        (seconds - seconds_before) / (calls - calls_before)
    };

    // Only the pattern decides the time. A heavy diagonal makes any values definite.
    let pattern = model.interface_pattern(POSITION).expect("the model fits");
    let size = pattern.iter().map(|&[row, _]| row + 1).max().unwrap_or(0);
    let entry = |&[row, column]: &[usize; 2]| Triplet::new(row, column, if row == column { 600.0 } else { -1f32 });
    let entries: Vec<_> = pattern.iter().map(entry).collect();
    let matrix = SparseColMat::<usize, f32>::try_new_from_triplets(size, size, &entries).expect("the entries fit");
    let symbolic =
        factorize_symbolic_cholesky(matrix.symbolic(), Side::Lower, SymmetricOrdering::Amd, Default::default());
    let symbolic = symbolic.expect("the pattern is sound");
    let mut values = vec![0f32; symbolic.len_val()];
    let mut scratch = MemBuffer::new(symbolic.factorize_numeric_llt_scratch::<f32>(Par::Seq, Default::default()));
    let mut faers = || {
        let (start, stack) = (Instant::now(), MemStack::new(&mut scratch));
        let (matrix, regularisation) = (matrix.as_ref(), Default::default());
        let factor = symbolic.factorize_numeric_llt(
            &mut values,
            matrix,
            Side::Lower,
            regularisation,
            Par::Seq,
            stack,
            Default::default(),
        );
        factor.expect("the matrix is definite");
        start.elapsed().as_secs_f64()
    };
    let best =
        (0..ROUNDS).fold([f64::INFINITY; 2], |[own, other], _| [own.min(ours()), other.min(faers()).min(faers())]);
    (size, best)
}
