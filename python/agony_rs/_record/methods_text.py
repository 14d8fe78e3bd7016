"""How a result was made, in the words of a paper, and the papers that this cites."""

import math
import sys
from collections.abc import Iterator

import numpy as np

from agony_rs._contests.contests import Contests
from agony_rs._problems.change_points import Eras, Seg
from agony_rs._problems.order import Order
from agony_rs._record.record import Record
from agony_rs._record.standing_columns import has_strengths
from agony_rs._terminal import printable

GUPTE = (
    "Gupte, M., Shankar, P., Li, J., Muthukrishnan, S., Iftode, L. (2011). Finding hierarchy in "
    "directed online social networks. WWW 2011, 557-566."
)
TATTI = (
    "Tatti, N. (2019). Dynamic hierarchies in temporal directed networks. Machine Learning and "
    "Knowledge Discovery in Databases (ECML PKDD 2018). doi:10.1007/978-3-030-10928-8_4"
)
DE_VRIES_1998 = (
    "de Vries, H. (1998). Finding a dominance order most consistent with a linear hierarchy: a new "
    "procedure and review. Animal Behaviour 55, 827-843."
)
DE_VRIES_1995 = (
    "de Vries, H. (1995). An improved test of linearity in dominance hierarchies containing "
    "unknown or tied relationships. Animal Behaviour 50, 1375-1389."
)
DE_VRIES_2006 = (
    "de Vries, H., Stevens, J. M. G., Vervaecke, H. (2006). Measuring and testing the steepness of "
    "dominance hierarchies. Animal Behaviour 71, 585-592."
)
SHIZUKA = (
    "Shizuka, D., McDonald, D. B. (2012). A social network perspective on measurements of "
    "dominance hierarchies. Animal Behaviour 83, 925-934."
)

_PENALTIES = {
    "agony": "agony, which charges an edge for each level by which it fails to point down",
    "squared": "squared agony, which charges an edge the square of the number of levels by which "
    "it fails to point down",
    "logistic": "the logistic loss of a Bradley-Terry model, in the framework of agony",
    "callable": "a convex penalty of our own on each edge, in the framework of agony",
}
_CHANGES = {
    "seg_paper": "Each vertex could change its rank once, as found by that paper's alternating "
    "method.",
    "change2ranks": "Each vertex could change its rank once, at a time that we gave.",
    "ranks2change": "Each vertex could change once between two ranks that we gave; only the time "
    "was fitted.",
}
_TIES = {
    "top": "puts every vertex as high as it can be",
    "bottom": "puts every vertex as low as it can be",
    "steady": "changes least, with every vertex as high as it can then be",
}


def methods(record: Record) -> str:
    """The paragraph, a blank line, and the references."""
    if isinstance(record.problem, Order):
        return _of_order(record, record.problem)
    parts = (
        _what_was_solved(record),
        _how_rows_counted(record),
        _further_terms(record),
        _how_settings_were_chosen(record),
        _what_tables_add(record),
    )
    paragraph = " ".join(sentence for part in parts for sentence in part)
    return f"{paragraph}\n\n{GUPTE}\n{TATTI}"


def software() -> str:
    """The package and its version. It is not imported here, since it imports this module."""
    return f"agony-rs {sys.modules['agony_rs'].__version__}"


def _of_order(record: Record, order: Order) -> str:
    criterion, references = "the weight of the edges that point up (a feedback arc set)", GUPTE
    if order.by == "pairs":
        criterion = (
            "the number of pairs whose lower side won more, and then the sum of their distances "
            "(the I&SI criterion; de Vries 1998)"
        )
        references = f"{DE_VRIES_1998}\n{GUPTE}"
    sentences = [
        f"We put {len(record.rank):,} vertices in a strict order, from "
        f"{number_of_contests(record.contests)}, by minimising {criterion}, with {software()}.",
        *_how_rows_counted(record),
        "The search started from the ranks of least agony (Gupte et al. 2011) and moved single "
        f"vertices (effort {order.effort:g}, seed {order.seed}).",
        f"The order is {'proven' if record.answer.optimal else 'not proven'} to be optimal.",
    ]
    return f"{' '.join(sentences)}\n\n{references}"


def _what_was_solved(record: Record) -> Iterator[str]:
    table, problem = record.contests, record.problem
    vertices, edges = record.ranked_count, np.count_nonzero(table.counted)
    span = ""
    source = f"{edges:,} directed edges"
    is_in_contests = table.weights_are in ("counts", "margins") or table.draw is not None
    if is_in_contests and table.event is None:
        source = number_of_contests(table)
    if ends := first_and_last(table):
        span = f" between {ends[0]} and {ends[1]}"
    yield (
        f"We ranked {vertices:,} vertices from {source}{span} by minimising "
        f"{_PENALTIES[problem.terms.penalty]}, with {software()}."
    )
    yield "Agony is due to Gupte et al. (2011), and its form for ranks over time to Tatti (2019)."
    if table.exact_times is not None:
        yield "Times were put in bins" + ("." if table.bin is None else f" of {table.bin}.")
    if isinstance(problem, Seg):
        yield (
            f"Each vertex could change its rank at most {_how_often(problem.changes)}, as found by "
            f"a search (effort {problem.effort:g}, seed {problem.seed})."
        )
    elif isinstance(problem, Eras):
        yield f"Time was divided into at most {problem.eras:,} eras, each with ranks of its own."
    elif problem.method in _CHANGES:
        yield _CHANGES[problem.method]
    elif not record.has_times or problem.step_price == math.inf:
        yield "Each vertex had one rank throughout."
    else:
        price = f"{problem.step_price:g} per {record.unit}"
        if decay := problem.terms.lam_decay:
            price += f", times (pause / median pause)^-{decay:g} after a pause between edges"
        yield f"Ranks could change over time, at a price of {price}."


def _how_rows_counted(record: Record) -> Iterator[str]:
    table, margins = record.contests, record.problem.terms.margins
    if table.draw is not None and table.draw.any():
        shared = "as its points" if margins == "points" else "as half a win for each side"
        yield f"A draw counted {shared}."
    if margins == "points":
        yield "Each point scored counted as one contest, and a score of 0-0 as one drawn contest."
    elif not isinstance(margins, str):
        yield (
            f"A win by a margin m counted as the share 1 / (1 + exp(-m / {margins:g})) of one win, "
            "and the rest for the loser."
        )
    elif margins == "ignore":
        yield "Margins of victory were ignored."
    elif _is_weighted(table):
        yield {
            "counts": "Repeated contests were given as counts.",
            "margins": "A win was weighted by its margin of victory.",
        }.get(table.weights_are or "", "Edges were weighted.")
    elif record.settings is not None and "weights" in record.settings.remarks:
        yield "The weights of the edges were not used, as they did not improve predictions."
    uses_observations = record.settings or record.curve or record.spread or has_strengths(record)
    if table.event is not None and uses_observations:
        events = len(np.unique(table.event[table.counted]))
        yield f"The edges formed {events:,} events, each of which was treated as one observation."
    if record.effects:
        effects = (effect_as_text(name, *effect) for name, effect in record.effects.items())
        how = "as fitted" if record.settings and record.settings.errors else "as we set them"
        yield (
            f"A contest was shifted by the effects of its covariates, {how} and per unit of each: "
            f"{', '.join(effects)}."
        )


def _is_weighted(table: Contests) -> bool:
    plain = 1 if table.draw is None else np.where(table.draw, 0.5, 1)
    return bool((table.weights != plain)[table.counted].any())


def _further_terms(record: Record) -> Iterator[str]:
    problem, terms = record.problem, record.problem.terms
    if terms.resolution > 1:
        yield f"Ranks were fitted in steps of 1/{terms.resolution} of a {record.unit}."
    if problem.k is not None:
        yield f"At most {problem.k:,} different ranks were allowed."
    if terms.prior:
        first = "first " if record.has_times else ""
        prior = f"A prior of {terms.prior:g} drew each vertex's {first}rank to a common middle"
        if terms.start:
            prior += f", or for {len(terms.start):,} of them to a start of their own"
        yield f"{prior}."
    if record.spread is None and not record.answer.optimal:
        yield "The result is not proven to be optimal."
    elif ties := getattr(problem, "ties", None):
        ties = "top" if ties == "steady" and not record.has_times else ties
        yield f"The optimum was found exactly; of equal optima we took the one that {_TIES[ties]}."
    else:
        yield "The result is a proven optimum."


def _how_settings_were_chosen(record: Record) -> Iterator[str]:
    if record.curve is not None:
        yield (
            f"The price was chosen among {len(record.curve.lam)} by {record.curve.folds}-fold "
            "cross-validation, for the most directions of held-out edges predicted."
        )
    elif (settings := record.settings) is not None:
        what = "The price and the prior were" if record.has_times else "The prior was"
        if settings.chosen_by is not None:
            yield f"{what} chosen by {settings.chosen_by}."
            return
        estimates = "spread and drift" if record.has_times else "spread"
        yield (
            f"{what} set by formula from the {estimates} of the strengths, as estimated in "
            f"{_gaussian_model(record)}."
        )
        if has_strengths(record):
            yield (
                "That model expects each vertex to be like the opponents that it meets, and gave "
                "the starts that we did not set."
                if record.problem.terms.start
                else "That model expects each vertex to be like the opponents that it meets."
            )


def _gaussian_model(record: Record) -> str:
    model = "a Gaussian approximation to the posterior of a Bradley-Terry model"
    return f"{model} whose strengths follow a random walk" if record.has_times else model


def _what_tables_add(record: Record) -> Iterator[str]:
    if record.spread is not None:
        yield (
            f"We report mean ranks and {100 * record.spread.confidence:g}% intervals over "
            f"{record.spread.draws:,} draws of a Bayesian bootstrap, in which each observation "
            "was given a random weight."
        )
    if has_strengths(record):
        scale = record.ratings.scale
        ranks = "the ranks" if scale == 1 else f"the ranks times {scale:.2f} per fitted unit"
        field = "those present" if record.has_times else "all"
        was_named = record.settings is not None and record.settings.chosen_by is None
        yield (
            f"Strengths are {ranks}, in log-odds of the expected score against the mean of "
            f"{field}. Their 95% intervals are those of "
            f"{'the same Gaussian model' if was_named else _gaussian_model(record)}, widened "
            "where needed to reach one standard error past the strength."
        )
    if record.has_times and len(record.rank):
        yield f"Standings were among those present at the time ({record.presence.rule})."


def _how_often(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count:,} times")


def are_contests(table: Contests) -> bool:
    """Whether an edge is known to be a win. It might otherwise be a message or a citation."""
    signs = (table.draw, table.margin, table.event, table.covariates.get("home"))
    return bool(table.given.get("contests")) or any(sign is not None for sign in signs)


def number_of_contests(table: Contests) -> str:
    """Such as "380 contests". A draw is one contest, and a race is one event."""
    if table.event is not None:
        count, word = len(np.unique(table.event[table.counted])), "event"
        if table.count is not None:
            firsts = np.unique(table.event[table.counted], return_index=True)[1]
            count = int(table.count[table.counted][firsts].sum())
    elif table.weights_are in ("counts", "margins"):
        count, word = (
            round(table.wins_ignoring_margins[table.counted].sum(dtype=np.float64)),
            "contest",
        )
    else:
        halves = 0 if table.draw is None else np.count_nonzero(table.draw & table.counted)
        count, word = int(np.count_nonzero(table.counted) - halves // 2), "contest"
    return f"{count:,} {word}" if count == 1 else f"{count:,} {word}s"


def first_and_last(table: Contests) -> list[str]:
    """The exact times of the first and the last edge that count; none where there are none."""
    exact = table.unbinned
    if exact.time is None or not len(seen := exact.time[table.counted]):
        return []
    return exact.timeline.times.take(np.array([seen.min(), seen.max()])).short_texts()


def effect_as_text(name: str, value: float, error: float | None) -> str:
    """With its standard error, if it was fitted."""
    text = f"{printable(name)} {value:.3g}"
    return text if error is None else f"{text} (standard error {error:.2g})"
