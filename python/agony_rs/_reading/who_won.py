"""Finds the columns that say who won, and refuses to guess where they leave it open.

| The sides are          | and another column        | Then               |
|------------------------|---------------------------|--------------------|
| a contest, or directed | clearly says who won      | it decides         |
| a contest, or directed | may say who won           | an error names it  |
| a contest              | is lacking                | an error           |
| winner and loser       | marks draws               | they are draws     |
| winner and loser       | says that the winner lost | an error names it  |
| named by the user      | may say otherwise         | a warning names it |
"""

import numpy as np

from . import headers, results, words
from .beside_winner import beside_winner
from .objections import advice, not_understood, refuse_or_warn
from .options import Auto, keys
from .outcome import Outcome, find_scores, find_wins, from_result, from_scores, from_wins
from .results import Result, read_heading, read_result
from .sheet import Sheet
from .sides import Sides
from .time_columns import belongs_to_a_vertex


def find_outcome(sheet: Sheet, sides: Sides, free: list[int]) -> Outcome:
    """`free` are the columns that have no other role."""
    options = sheet.options
    if named := keys(options.result):
        return _named_result(sheet, sides, sheet.position(named[0]))
    scores = list(map(sheet.position, keys(options.scores)))
    if not scores and isinstance(options.scores, Auto) and sides.kind == "contest":
        scores = find_scores(sheet, sides, free)
    outcome = from_scores(sheet, scores) if scores else None
    if options.result is not None:
        free = [at for at in free if at not in scores and _may_be_filled(sheet, sides, at)]
        if sides.kind == "decided" and not outcome:
            return beside_winner(sheet, sides, free)
        outcome = _by_values(sheet, sides, free, outcome)
    if outcome is None and sides.kind == "contest" and not sides.chosen:
        raise _no_result(sheet, sides, free)
    return outcome or Outcome()


def _may_be_filled(sheet: Sheet, sides: Sides, at: int) -> bool:
    return bool(sheet.filled_cells(at)) or read_heading(sheet.name(at), sides).exact


def _no_result(sheet: Sheet, sides: Sides, free: list[int]) -> ValueError:
    """Naming source and target would make the first side win every game. It is advised only for
    a pair such as `user_a` and `user_b`, beside which no column could be a result."""
    message = (
        "The table has the two sides of a contest. Say who won: name the column of the result "
        f"with result=, or the two of the scores with scores=. {sheet.listing()}"
    )
    only_others = all(sheet.find((*words.TIME, words.WEIGHT[0]), [at]) for at in free)
    if only_others and headers.noun(sheet.name(sides.columns[0])) in ("user", "node", "account"):
        message += " If the first side stood above in every row, say so with source= and target=."
    return ValueError(message)


def _by_values(
    sheet: Sheet, sides: Sides, free: list[int], scores: Outcome | None
) -> Outcome | None:
    """A column whose header says that it is the result comes before one that only looks so."""
    wins = [] if scores else find_wins(sheet, sides, free)
    clear, doubtful = _survey(sheet, sides, [at for at in free if at not in wins], bool(scores))
    if named := [result for result in clear if result.heading.exact]:
        clear, doubtful = named, {}
    if scores:
        _check_agreement(sheet, sides, scores, clear)
        return scores
    if wins and not named and not any(read_heading(sheet.name(at), sides).exact for at in doubtful):
        return from_wins(sheet, wins)
    if clear and not doubtful and not sides.chosen:
        best = min(clear, key=lambda result: results.RULES.index(result.rule))
        outcome = from_result(sheet, best)
        _check_agreement(sheet, sides, outcome, [x for x in clear if x is not best])
        return outcome
    doubtful |= {x.at: advice(sheet, sides, x) for x in clear if (x.lead <= 0).any()}
    if sides.kind != "contest" and (pair := find_scores(sheet, sides, free)):
        first, second = (sheet.numbers(at).values for at in pair)
        if (first < second).any() and not belongs_to_a_vertex(sheet, pair[0], sides.columns):
            both = ", ".join(map(sheet.key, pair))
            doubtful[pair[0]] = f"If the higher score wins, pass scores=({both})."
    for at, remedy in list(doubtful.items())[:1]:
        refuse_or_warn(sheet, sides, at, f"may say who won. {remedy}")
    return None


def _survey(
    sheet: Sheet, sides: Sides, free: list[int], only_named: bool
) -> tuple[list[Result], dict[int, str]]:
    """The columns that clearly say who won; and those that may, each with advice."""
    clear, doubtful = [], {}
    for at in free:
        heading = read_heading(sheet.name(at), sides)
        if not heading.exact and (only_named or _has_another_purpose(sheet, at)):
            continue
        result = read_result(sheet, at, sides, heading, named=bool(heading.topic))
        if result is None:
            if heading.exact and (sides.kind == "contest" or len(sheet.names(at)[1]) > 1):
                doubtful[at] = not_understood(sheet, at)
        elif result.undecided.all() or not _looks_like_a_result(sheet, result):
            continue
        elif _is_clear(sides, result):
            clear.append(result)
        else:
            doubtful[at] = advice(sheet, sides, result)
    return clear, doubtful


def _has_another_purpose(sheet: Sheet, at: int) -> bool:
    name = sheet.name(at)
    listed = not words.NO_RESULT.isdisjoint(headers.tokens(name))
    return listed or headers.names_a_side(name) or sheet.kind(at) == "date"


def _looks_like_a_result(sheet: Sheet, result: Result) -> bool:
    """Without a header that says so, its values must go both ways."""
    lead, rule = result.lead, result.rule
    if result.heading.exact:
        return True
    if rule.evident or result.heading.topic:
        return bool((lead <= 0).any())
    if rule is results.YES_OR_NO and not (lead == 0).any():
        return False
    if rule is results.NAME and sheet.kind(result.at) == "number" and len(lead) < 3:
        return False
    return bool((lead > 0).any() and (lead < 0).any())


def _is_clear(sides: Sides, result: Result) -> bool:
    (topic, side, exact), rule = result.heading, result.rule
    has_draws, contest = bool((result.lead == 0).any()), sides.kind == "contest"
    if not exact:
        evident = rule.evident or (contest and (has_draws or rule is results.SCORE))
        if topic or side is not None or not evident:
            return False
    if rule.told_from == "nobody" or side is not None:
        return True
    # A result that is told from one side needs a side that goes without saying.
    has_opponent = "" in sides.marks[0]
    in_order = sides.columns[0] < sides.columns[1] or has_opponent or not contest
    for_white = rule is results.CHESS and "white" in sides.marks[0]
    if sides.kind == "unknown" or not (in_order or for_white):
        return False
    if rule in (results.YES_OR_NO, results.MARGIN) and not has_draws:
        # Under `winner`, 0 may be the first side. Under an e-mail's `result`, it is no defeat.
        told = topic in ("won", "lost") or (contest and topic in ("result", "score", "margin"))
        return told or has_opponent
    return True


def _check_agreement(sheet: Sheet, sides: Sides, outcome: Outcome, others: list[Result]) -> None:
    assert outcome.lead is not None
    used = " and ".join(map(sheet.title, outcome.columns))
    for other in others:
        if other.rule.margin and not (other.lead < 0).any():  # The winner's score stands first.
            continue
        remedy = advice(sheet, sides, other)
        shootouts = (outcome.lead == 0) & (abs(other.lead) > 0)
        if (against := outcome.lead * other.lead < 0).any():
            where = sheet.where(int(np.argmax(against))).lower()
            refuse_or_warn(sheet, sides, other.at, f"contradicts {used} in {where}. {remedy}")
        elif other.rule.told_from == "nobody" and outcome.is_margin and shootouts.any():
            sheet.doubts.append(
                f"The {sheet.title(other.at)} has a winner for {shootouts.sum():,} rows with equal "
                f"scores, which are read as draws. {remedy}"
            )


def _named_result(sheet: Sheet, sides: Sides, at: int) -> Outcome:
    as_contest = sides._replace(kind="contest")
    result = read_result(sheet, at, as_contest, read_heading(sheet.name(at), as_contest), True)
    if result is None:
        raise ValueError(f"The {sheet.title(at)} cannot be read. {not_understood(sheet, at)}")
    return from_result(sheet, result)
