"""Kickscore (Maystre and others, 2019) with a constant plus an exponential kernel, in Numba.

The `kickscore` package loops over games in Python, which is too slow to tune on whole records.
This makes the same updates of expectation propagation; `python compiled_kickscore.py` checks that.
"""

import math

import numpy as np
from numba import njit

DAMPING = 0.8
HOME_VARIANCE = 1.0


class Model:
    """Each game has three items: its two sides, and the home advantage, which is the last item.

    An item's score is a constant plus a part that fades within about `days`. Noise has variance 1.
    """

    def __init__(self, vertices, constant, varying, days):
        self.days = days
        self.prior = np.array([[constant, varying]] * vertices + [[HOME_VARIANCE, 0]], float)
        self.items, self.facts = np.zeros((0, 3), int), np.zeros((0, 4))
        self.sites = np.zeros((0, 3, 2))

    def observe(self, first, second, home, day, handicap, margin):
        """Adds later games. A `margin` of NaN is a plain win of the first side."""
        items = np.column_stack([first, second, np.full(len(first), len(self.prior) - 1)])
        self.items = np.vstack([self.items, items])
        self.facts = np.vstack([self.facts, np.column_stack([home, day, handicap, margin])])
        self.sites = np.vstack([self.sites, np.zeros((len(first), 3, 2))])

    def fit(self, rounds):
        self.state, self.last_day = _fit(
            self.items, self.facts, self.sites, self.prior, float(self.days), rounds
        )

    def lead(self, first, second, home, day, handicap):
        """The first side's lead in standard deviations, in games after all that were observed."""
        mean, variance = handicap, 1
        for item, sign in ((first, 1), (second, -1), (np.full(len(first), -1), home)):
            fade = np.exp((self.last_day[item] - day) / self.days)
            constant, varying, of_constant, of_both, of_varying = self.state[item].T
            of_varying = fade**2 * of_varying + (1 - fade**2) * self.prior[item, 1]
            mean = mean + sign * (constant + fade * varying)
            variance = variance + sign**2 * (of_constant + 2 * fade * of_both + of_varying)
        return mean / np.sqrt(variance)


@njit
def _fit(items, facts, sites, prior, days, rounds):
    fade, last_day = np.zeros(items.shape), np.full(len(prior), -np.inf)
    for game in range(len(items)):
        for slot in range(3):
            item, day = items[game, slot], facts[game, 1]
            fade[game, slot], last_day[item] = math.exp((last_day[item] - day) / days), day
    filtered, belief = np.empty((len(items), 3, 5)), np.empty((len(items), 3, 2))
    for _ in range(rounds):
        _filter(items, fade, sites, prior, filtered)
        _smooth(items, fade, filtered, len(prior), belief)
        _update_sites(facts, belief, sites)
    return _filter(items, fade, sites, prior, filtered), last_day


@njit
def _filter(items, fade, sites, prior, filtered):
    """Kalman's filter. A state is the means of the two parts, and their three covariances."""
    state = np.zeros((len(prior), 5))
    state[:, 2], state[:, 4] = prior[:, 0], prior[:, 1]
    for game in range(len(items)):
        for slot in range(3):
            item, kept = items[game, slot], fade[game, slot]
            constant, varying = state[item, 0], kept * state[item, 1]
            of_constant, of_both = state[item, 2], kept * state[item, 3]
            of_varying = kept**2 * state[item, 4] + (1 - kept**2) * prior[item, 1]
            # The covariance of each part with the score, which is their sum.
            with_constant, with_varying = of_constant + of_both, of_both + of_varying
            precision, pull = sites[game, slot, 0], sites[game, slot, 1]
            share = 1 / (1 + precision * (with_constant + with_varying))
            gain, surprise = precision * share, (pull - precision * (constant + varying)) * share
            state[item, 0] = constant + with_constant * surprise
            state[item, 1] = varying + with_varying * surprise
            state[item, 2] = of_constant - gain * with_constant**2
            state[item, 3] = of_both - gain * with_constant * with_varying
            state[item, 4] = of_varying - gain * with_varying**2
            facts = (constant + varying, with_constant, with_varying, gain, surprise)
            for column in range(5):
                filtered[game, slot, column] = facts[column]
    return state


@njit
def _smooth(items, fade, filtered, item_count, belief):
    """The mean and variance of each score, by the backward pass of Bryson and Frazier.

    For each item, the vector r and the symmetric matrix n sum up what its later games say.
    """
    later = np.zeros((item_count, 5))
    for game in range(len(items) - 1, -1, -1):
        for slot in range(3):
            item, kept, row = items[game, slot], fade[game, slot], filtered[game, slot]
            mean, p0, p1, gain, surprise = row[0], row[1], row[2], row[3], row[4]
            r0, r1 = later[item, 0], later[item, 1]
            n00, n01, n11 = later[item, 2], later[item, 3], later[item, 4]
            step = surprise - gain * (p0 * r0 + p1 * r1)
            r0, r1 = r0 + step, r1 + step
            u0, u1 = gain * (n00 * p0 + n01 * p1), gain * (n01 * p0 + n11 * p1)
            common = gain * (1 + p0 * u0 + p1 * u1)
            n00, n01, n11 = n00 + common - 2 * u0, n01 + common - u0 - u1, n11 + common - 2 * u1
            belief[game, slot, 0] = mean + p0 * r0 + p1 * r1
            belief[game, slot, 1] = p0 + p1 - (n00 * p0**2 + 2 * n01 * p0 * p1 + n11 * p1**2)
            later[item, 0], later[item, 1] = r0, kept * r1
            later[item, 2], later[item, 3], later[item, 4] = n00, kept * n01, kept**2 * n11


@njit
def _update_sites(facts, belief, sites):
    """What each game says of each of its items: a precision, and that times a mean."""
    means, variances = np.empty(3), np.empty(3)
    for game in range(len(facts)):
        signs = (1.0, -1.0, facts[game, 0])
        lead, variance, margin = facts[game, 2], 1.0, facts[game, 3]
        for slot in range(3):
            precision = 1 / belief[game, slot, 1]
            variances[slot] = 1 / (precision - sites[game, slot, 0])
            means[slot] = (precision * belief[game, slot, 0] - sites[game, slot, 1]) * variances[
                slot
            ]
            lead += signs[slot] * means[slot]
            variance += signs[slot] ** 2 * variances[slot]
        if math.isnan(margin):
            z = max(lead / math.sqrt(variance), -30.0)  # Further out the ratio would be 0 / 0.
            ratio = math.sqrt(2 / math.pi) * math.exp(-(z**2) / 2) / math.erfc(-z / math.sqrt(2))
            slope, curvature = ratio / math.sqrt(variance), ratio * (z + ratio) / variance
        else:
            slope, curvature = (margin - lead) / variance, 1 / variance
        for slot in range(3):
            own = signs[slot] ** 2 * curvature
            share = 1 / (1 - own * variances[slot])
            pull = (signs[slot] * slope + own * means[slot]) * share
            sites[game, slot, 0] += DAMPING * (own * share - sites[game, slot, 0])
            sites[game, slot, 1] += DAMPING * (pull - sites[game, slot, 1])


if __name__ == "__main__":
    import kickscore
    from scipy.special import ndtr

    random = np.random.default_rng(0)
    sides = np.sort([random.choice(8, 2, replace=False) for _ in range(200)])
    sides[::4] = sides[::4, ::-1]
    games = np.column_stack([sides, random.integers(2, size=200), np.arange(200) // 3]).tolist()
    for package, margins in (
        (kickscore.BinaryModel(), np.full(190, np.nan)),
        (kickscore.DifferenceModel(), random.normal(0.5, 1, 190)),
    ):
        package.add_item("home", kickscore.kernel.Constant(HOME_VARIANCE))
        for vertex in range(8):
            kernel = kickscore.kernel.Constant(0.5) + kickscore.kernel.Exponential(0.7, 20)
            package.add_item(vertex, kernel)
        for (a, b, home, day), margin in zip(games[:190], margins, strict=True):
            package.observe({a: 1, "home": home}, [b], *margin[~np.isnan(margin)], t=day)
        package.fit(lr=DAMPING, tol=1e-6, max_iter=300)
        theirs = [
            package.probabilities({a: 1, "home": h}, [b], t=t)[0] for a, b, h, t in games[192:]
        ]
        model = Model(8, 0.5, 0.7, 20)
        model.observe(*np.transpose(games[:190]), np.zeros(190), margins)
        model.fit(300)
        ours = ndtr(model.lead(*np.transpose(games[192:]), 0))
        print("largest difference in a chance:", np.abs(ours - theirs).max())
        np.testing.assert_allclose(ours, theirs, atol=1e-4)
