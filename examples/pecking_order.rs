//! The crate without Python: three hens, of which the last fights her way to the top.
//!
//! Run it with `cargo run --example pecking_order`.

use agony_rs::{Hierarchy, Result};

/// Winner, loser, day, and how often.
const PECKS: [(&str, &str, &str, f64); 8] = [
    ("Ada", "Bea", "2024-05-06", 2.0),
    ("Bea", "Cleo", "2024-05-06", 3.0),
    ("Ada", "Cleo", "2024-05-13", 2.0),
    ("Bea", "Cleo", "2024-05-13", 1.0),
    ("Ada", "Bea", "2024-05-20", 1.0),
    ("Cleo", "Bea", "2024-05-20", 2.0),
    ("Cleo", "Ada", "2024-05-27", 4.0),
    ("Ada", "Bea", "2024-05-27", 1.0),
];

fn main() -> Result<()> {
    let fixed = Hierarchy::new(PECKS, f64::INFINITY)?;
    println!("One rank a hen: agony {}", fixed.agony());

    let moving = Hierarchy::new(PECKS, 1.0)?;
    println!("Ranks by day: agony {}", moving.agony());
    for (day, rank) in moving.history(&"Cleo") {
        println!("  Cleo on {day}: rank {rank}");
    }
    let in_june = moving.standings(&"2024-06-01");
    println!("In June: {in_june:?}");

    assert!(moving.is_proven() && moving.objective() < fixed.objective());
    assert_eq!(in_june[0].0, &"Cleo");
    Ok(())
}

#[test]
fn the_example_runs() -> Result<()> {
    main()
}
