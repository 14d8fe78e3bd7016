//! A few ranks side by side.

/// How many ranks a vertex weighs at once. A loop over them is a few vector instructions.
pub(super) const LANES: usize = 8;

/// One number for each of those ranks.
pub(super) type Lanes = [f32; LANES];

#[inline]
pub(super) fn least(all: Lanes) -> f32 {
    let half = lanes(|lane| smaller(all[lane], all[(lane + LANES / 2) % LANES]));
    smaller(smaller(half[0], half[2]), smaller(half[1], half[3]))
}

/// `array::from_fn`, which the compiler does not always inline.
#[inline(always)]
pub(super) fn lanes(mut value: impl FnMut(usize) -> f32) -> Lanes {
    let mut all = [0.0; LANES];
    for (lane, each) in all.iter_mut().enumerate() {
        *each = value(lane);
    }
    all
}

/// One instruction, where `f32::min` takes several to look out for NaN.
#[inline]
pub(super) fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}
