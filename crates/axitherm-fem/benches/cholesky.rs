//! Times our multifrontal Cholesky against faer's sparse one, on the same ordering and the same matrix.
//!
//! `cargo bench --bench cholesky`; add `-- small` to leave out the million unknowns.

// The solver is private to the crate, so its source is compiled in here.
#[allow(dead_code, unused_imports)]
#[path = "../src/linear/mod.rs"]
mod linear;
#[allow(dead_code)]
#[path = "../src/simd.rs"]
mod simd;

use std::time::Instant;

use faer::Par;
use linear::grid::Grid;
use linear::reference::Reference;
use linear::{Factor, Matrix, Structure};

/// As many as a steady solve with k(T) takes on one factorisation.
const BACK_SOLVES: usize = 10;

/// Milliseconds for the analysis, the factorisation and the back-solves.
type Phases = [f64; 3];

/// Milliseconds that this thread has run, where the system says.
fn thread_time() -> Option<f64> {
    // The count is brought up to date when the thread yields.
    std::thread::yield_now();
    let stat = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    Some(stat.split(' ').next()?.parse::<f64>().ok()? / 1e6)
}

/// CPU time on one thread, so that other load does not count, and wall time on more.
fn time<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let before = thread_time().filter(|_| rayon::current_num_threads() == 1);
    let start = Instant::now();
    let result = work();
    let wall = start.elapsed().as_secs_f64() * 1e3;
    (before.and_then(|before| Some(thread_time()? - before)).unwrap_or(wall), result)
}

fn back_solves(grid: &Grid, solve: impl Fn(&mut [f64])) -> (f64, Vec<f64>) {
    let load = grid.load();
    let mut x = load.clone();
    let (elapsed, ()) = time(|| {
        for _ in 0..BACK_SOLVES {
            x.copy_from_slice(&load);
            solve(&mut x);
        }
    });
    (elapsed, x)
}

fn ours(grid: &Grid, matrix: &Matrix) -> (Phases, Vec<f64>) {
    let (analysis, structure) = time(|| Structure::new(grid.count, &grid.cliques));
    let mut factor = Factor::default();
    let (factorisation, ()) = time(|| assert!(factor.compute(&structure, matrix)));
    let (solves, x) = back_solves(grid, |x| factor.solve(&structure, x));
    ([analysis, factorisation, solves], x)
}

fn faer(grid: &Grid, matrix: &Matrix, par: Par) -> (Phases, Vec<f64>) {
    let (analysis, mut reference) = time(|| Reference::new(grid.count, &grid.cliques));
    let (factorisation, ()) = time(|| assert!(reference.compute(matrix, par)));
    let (solves, x) = back_solves(grid, |x| reference.solve(x, par));
    ([analysis, factorisation, solves], x)
}

fn keep_best(best: &mut Phases, phases: Phases) {
    *best = std::array::from_fn(|phase| best[phase].min(phases[phase]));
}

/// The solvers take turns, so that a busy spell of the machine slows both.
fn compare(grid: &Grid, runs: usize) {
    let threads = rayon::current_num_threads();
    let structure = Structure::new(grid.count, &grid.cliques);
    let matrix = grid.matrix(&structure, 0.01);
    // faer's threads do not always pay, so it has each phase at the better of both settings.
    let settings: &[Par] = if threads == 1 { &[Par::Seq] } else { &[Par::Seq, Par::rayon(threads)] };
    let mut our_best = [f64::INFINITY; 3];
    let mut faer_best = [f64::INFINITY; 3];
    for _ in 0..runs {
        let (phases, ours) = ours(grid, &matrix);
        keep_best(&mut our_best, phases);
        for &par in settings {
            let (phases, theirs) = faer(grid, &matrix, par);
            keep_best(&mut faer_best, phases);
            assert!(ours.iter().zip(&theirs).all(|(a, b)| (a - b).abs() < 1e-9), "the solutions differ");
        }
    }
    for (name, phases) in [("ours", our_best), ("faer", faer_best)] {
        let [analysis, factorisation, solves] = phases;
        let sum: f64 = phases.iter().sum();
        println!(
            "{:>8}{threads:>9}{name:>8}{analysis:>10.1}{factorisation:>15.1}{solves:>13.1}{sum:>9.1}",
            grid.count
        );
    }
}

fn main() {
    let is_small = std::env::args().any(|argument| argument == "small");
    println!("Best times in ms, with {BACK_SOLVES} back-solves: CPU time on one thread, wall time on two.");
    println!("unknowns  threads  solver  analysis  factorisation  back-solves      sum");
    for (side, runs) in [(115, 25), (577, 3)].into_iter().take(if is_small { 1 } else { 2 }) {
        let grid = Grid::new(side, side);
        for threads in [1, 2] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| compare(&grid, runs));
        }
    }
}
