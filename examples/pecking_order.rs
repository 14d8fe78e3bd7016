//! The crate without Python: three hens, of which the last fights her way to the top.
//!
//! Run it with `cargo run --example pecking_order`.

use agony_rs::{Network, Result, Ties, Watch, Weights, fluc, static_ranks};

const HENS: [&str; 3] = ["Ada", "Bea", "Cleo"];

/// Winner, loser and week.
const PECKS: [[u32; 3]; 12] = [
    [0, 1, 1],
    [1, 2, 1],
    [0, 2, 1],
    [0, 1, 2],
    [1, 2, 2],
    [0, 2, 2],
    [0, 1, 3],
    [2, 0, 3],
    [2, 1, 3],
    [0, 1, 4],
    [2, 0, 4],
    [2, 1, 4],
];

fn network() -> Result<Network> {
    let [winner, loser, week] = [0, 1, 2].map(|column| PECKS.map(|peck| peck[column]));
    Network::new(HENS.len(), &winner, &loser, Some(&week), Weights::Ones)
}

fn main() -> Result<()> {
    let (network, watch) = (network()?, Watch::default());

    let fixed = static_ranks(&network, None, Ties::Top, &watch)?;
    println!("One rank a hen: agony {}", network.agony(fixed.rank()));

    let best = fluc(&network, network.lam(1.0)?, None, Ties::Top, &watch)?;
    println!("Ranks by week: agony {}", network.agony(best.rank()));
    for (hen, name) in HENS.iter().enumerate() {
        println!("  {name:5}{:?}", &best.rank()[network.pairs_of(hen)]);
    }
    assert!(best.proves(&network, best.rank()));
    assert!(network.agony(best.rank()) < network.agony(fixed.rank()));
    Ok(())
}

#[test]
fn the_example_runs() -> Result<()> {
    main()
}
