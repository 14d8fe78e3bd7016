//! Times the solver on a problem file. Prints the objective and the seconds.

use std::error::Error;
use std::time::{Duration, Instant};

use agony_rs::Watch;
use agony_rs::circulation::{Arc, Problem};

fn main() -> Result<(), Box<dyn Error>> {
    let bytes = std::fs::read(std::env::args().nth(1).ok_or("give a problem file")?)?;
    let numbers: Vec<i64> = (bytes.as_chunks().0.iter().copied().map(i64::from_le_bytes)).collect();
    let (&[nodes, _, k, _], rows) = numbers.as_chunks().0.split_first().ok_or("empty file")?;
    let mut arcs = Vec::with_capacity(rows.len());
    for &[tail, head, capacity, shift] in rows {
        arcs.push(Arc::new(
            tail.try_into()?,
            head.try_into()?,
            capacity.into(),
            shift,
        ));
    }
    let k = (k > 0).then_some(k.try_into()?);
    let problem = Problem::new(nodes.try_into()?, arcs.iter().copied()).within(k);

    let (mut best, mut spent) = (Duration::MAX, Duration::ZERO);
    loop {
        let start = Instant::now();
        let solution = problem.solve(&Watch::default())?;
        best = best.min(start.elapsed());
        spent += start.elapsed();
        if spent >= Duration::from_millis(500) {
            if !problem.is_proven(solution.rank(), solution.flow()) {
                return Err("the proof does not hold".into());
            }
            println!("{} {:.9}", solution.objective(), best.as_secs_f64());
            return Ok(());
        }
    }
}
