"""TrueSkill Through Time (Dangauthier and others, 2007) for wins and losses, in NumPy.

The `trueskillthroughtime` package loops over games in Python, which is too slow to tune on tennis.
This finds the same fixed point of expectation propagation; `python through_time.py` checks that.
"""

import numpy as np
from scipy.linalg.lapack import dptsv, dpttrf
from scipy.special import log_ndtr

ROUNDS = 40
DAMPING = 0.7


def skills(winner, loser, day, sigma, gamma, handicap=0):
    """The vertex, day, mean and variance of each active pair. Performances have a variance of 1."""
    ends = np.column_stack([np.append(winner, loser), np.tile(day, 2)])
    pairs, pair = np.unique(ends, axis=0, return_inverse=True)
    vertex, when, pair = pairs[:, 0], pairs[:, 1], pair.reshape(2, -1)
    first = np.diff(vertex, prepend=-1) != 0
    # Drift ties each pair to the one before, so the precision matrix is tridiagonal.
    tie = np.where(first[1:], 0, 1 / (gamma**2 * np.maximum(np.diff(when), 1)))
    before_games = first / sigma**2 + np.append(tie, 0) + np.append(0, tie)

    # A Gaussian is its precision and its precision times its mean, so that products are sums.
    from_games = np.zeros((2, *pair.shape))
    for _ in range(ROUNDS):
        seen = [np.bincount(pair.ravel(), part.ravel()) for part in from_games]
        diagonal = before_games + seen[0]
        forward, _, mean, _ = dptsv(diagonal, -tie, seen[1])
        precision = forward + dpttrf(diagonal[::-1], -tie[::-1])[0][::-1] - diagonal
        belief = np.array([precision, precision * mean])
        from_games += DAMPING * (_messages(belief[:, pair] - from_games, handicap) - from_games)
    return vertex, when, mean, 1 / precision


def _messages(without_game, handicap):
    """What each game says of its winner and its loser, given all else."""
    variance, mean = 1 / without_game[0], without_game[1] / without_game[0]
    spread = np.sqrt(2 + variance.sum(axis=0))
    z = (mean[0] - mean[1] + handicap) / spread
    v = np.exp(-(z**2) / 2 - log_ndtr(z)) / np.sqrt(2 * np.pi)
    mean = mean + np.array([[1], [-1]]) * variance * v / spread
    variance = variance * (1 - variance * v * (v + z) / spread**2)
    return np.array([1 / variance, mean / variance]) - without_game


if __name__ == "__main__":
    import trueskillthroughtime as package

    random = np.random.default_rng(0)
    games = np.sort([random.choice(8, 2, replace=False) for _ in range(200)])
    games[::4] = games[::4, ::-1]
    days = np.sort(random.integers(1, 60, len(games)))
    teams = [[[str(won)], [str(lost)]] for won, lost in games]
    history = package.History(teams, times=days.tolist(), sigma=1.5, gamma=0.1)
    history.convergence(epsilon=1e-5, iterations=200, verbose=False)
    curves = history.learning_curves()
    theirs = np.array([(s.mu, s.sigma**2) for v in range(8) for _, s in curves[str(v)]])
    ours = np.column_stack(skills(*games.T, days, 1.5, 0.1)[2:])
    ours[:, 0] += np.mean(theirs[:, 0] - ours[:, 0])  # A common shift predicts nothing.
    print("largest difference in a mean or a variance:", np.abs(ours - theirs).max())
    np.testing.assert_allclose(ours, theirs, atol=0.01)
