//! The best time of some studies through the Rust library, which `calls.py` holds the Python package against.

use fluxgap::study::{self, AnalyseOptions, RotateOptions, SolveOptions};
use fluxgap::{Context, Machine, Result};
use std::time::Instant;

fn best_ms<T>(repeats: usize, call: impl Fn() -> Result<T>) -> Result<f64> {
    let mut best = f64::INFINITY;
    for _ in 0..repeats {
        let start = Instant::now();
        call()?;
        best = best.min(start.elapsed().as_secs_f64() * 1e3);
    }
    Ok(best)
}

fn main() -> Result<()> {
    let ideal = Machine::read("machines/lubin-24s4p.toml")?;
    let servo = Machine::read("machines/servo-12s10p.toml")?;
    let context = Context::default();
    println!("solve-ideal {}", best_ms(100, || study::solve(&ideal, &SolveOptions::default(), &context))?);
    println!("solve {}", best_ms(20, || study::solve(&servo, &SolveOptions::default(), &context))?);
    println!("rotate {}", best_ms(3, || study::rotate(&servo, &RotateOptions::default(), &context))?);
    println!("analyse {}", best_ms(3, || study::analyse(&servo, &AnalyseOptions::default(), &context))?);
    Ok(())
}
