"""Finds the columns that say who won, and refuses to guess where they leave it open.

| The sides are          | and another column        | Then               |
|------------------------|---------------------------|--------------------|
| a contest, or directed | clearly says who won      | it decides         |
| a contest, or directed | may say who won           | an error names it  |
| a contest              | is lacking                | an error           |
| named by the user      | may say otherwise         | a warning names it |

Beside a winner and a loser, `beside_winner` takes over.
"""

import numpy as np

from agony_rs._files.doubt import Advice, Doubt
from agony_rs._files.numbers import Values

from .. import words
from ..apply.results import read_result, score
from ..options import DECIDING, EXTRAS, Auto
from ..sheet import Sheet
from . import headers, results
from .beside_winner import beside_winner
from .codes import both_ways, column_for_codes, not_understood, read_named, use
from .results import Result, read_heading, readings
from .scores import find_scores, find_wins, margins, numbers_of_both_sides
from .sides import Sides, object_to
from .times import belongs_to_a_vertex


def guess_outcome(sheet: Sheet, sides: Sides) -> None:
    options = sheet.options
    if isinstance(options.result, Auto) and (options.codes or options.result_is):
        sheet.choose(result=sheet.keys(column_for_codes(sheet, sides)))
    if named := sheet.at("result"):
        read_named(sheet, sides, named[0])
    elif not sheet.at("wins"):
        if sides.kind == "contest":
            sheet.settle("scores", find_scores(sheet, sides))
        if options.result is not None and sides.kind == "decided" and not sheet.at("scores"):
            beside_winner(sheet, sides)
        elif options.result is not None:
            _by_values(sheet, sides)
    for option in DECIDING:
        sheet.settle(option, [])
    if sides.kind == "contest" and not sides.chosen and not sheet.at(*DECIDING):
        # To name the sides makes the first win every game. That is advice only for a pair such as
        # `user_a` and `user_b`, beside which no column could be a result.
        is_link = headers.noun(sheet.name(sides.columns[0])) in ("user", "node", "account")
        is_link &= all(sheet.is_called(at, *words.TIME, words.WEIGHT[0]) for at in sheet.free())
        advice = [
            Advice("If the higher of {!r} and {!r} wins".format(*pair), scores=pair)
            for pair in numbers_of_both_sides(sheet, sides)
        ]
        if is_link:
            ends = {"source": options.source, "target": options.target}
            advice.insert(0, Advice("If the first stood above in every row", **ends))
        raise Doubt(
            "The table has the two sides of a contest. Say who won: name the column of the result "
            f"with result=, or the two of the scores with scores=. {sheet.listing()}",
            *advice,
        )


def _by_values(sheet: Sheet, sides: Sides) -> None:
    """A column whose header says that it is the result comes before one that only looks so."""
    scores = sheet.at("scores")
    wins = find_wins(sheet, sides) if not scores and isinstance(sheet.options.wins, Auto) else []
    clear, doubtful = _survey(sheet, sides, wins, only_named=bool(scores))
    if named := [found for found in clear if found[0].heading.exact]:
        clear, doubtful = named, {}
    may_be_named = named or any(read_heading(sheet.name(at), sides).exact for at in doubtful)
    if scores:
        _check_agreement(sheet, sides, scores, [x for x, *_ in clear if not _is_winner_first(x)])
    elif wins and not may_be_named:
        sheet.choose(wins=sheet.keys(wins))
    elif clear and not doubtful and not sides.chosen:
        best, *others = sorted(clear, key=lambda found: results.RULES.index(found[0].rule))
        for other, *_ in others:
            if not _is_winner_first(other):
                advice = other.advice(f"If {sheet.key(other.at)!r} decides")
                _object_if_opposed(sheet, sides, best[0], [other.at], other.lead, advice)
        if wins and all(set(sheet.filled_cells(at)) <= {"0", "1"} for at in wins):
            _check_agreement(sheet, sides, wins, best[:1])
        use(sheet, best)
    else:
        for result, *_ in clear:
            if (result.lead <= 0).any():
                doubtful[result.at] = Doubt("", *both_ways(sheet, result))
        pair = [] if sides.kind == "contest" else find_scores(sheet, sides)
        if pair and (margins(sheet, pair) < 0).any():  # noqa: SIM102
            if not belongs_to_a_vertex(sheet, pair[0], sides.columns):
                advice = Advice("If the higher score wins", scores=sheet.keys(pair))
                doubtful[pair[0]] = Doubt("", advice)
        for at, doubt in sorted(doubtful.items(), key=lambda item: not item[1].advice)[:1]:
            text = f"The {sheet.title(at)} may say who won. {doubt}".strip()
            object_to(sheet, sides, text, *doubt.advice)


def _survey(
    sheet: Sheet, sides: Sides, taken: list[int], only_named: bool
) -> tuple[list[list[Result]], dict[int, Doubt]]:
    """The readings of the columns that clearly say who won; and those that may, with advice."""
    clear, doubtful = [], {}
    for at in (at for at in sheet.free(*EXTRAS) if at not in taken):
        heading = read_heading(sheet.name(at), sides)
        if not heading.exact and (only_named or _has_another_purpose(sheet, at)):
            continue
        if not (found := readings(sheet, at, sides, heading, named=bool(heading.topic))):
            varies = heading.exact and (sides.kind == "contest" or len(sheet.names(at)[1]) > 1)
            if varies and not read_result(sheet, at, "coded", {}).undecided.all():
                doubtful[at] = not_understood(sheet, at)
        elif _looks_like_a_result(sheet, found[0]) and not _is_record(sheet, sides, found[0]):
            if _is_clear(sides, found[0]):
                clear.append(found)
            else:
                doubtful[at] = Doubt("", *both_ways(sheet, found[0]))
    # Where each side has cells such as 3-1 that do not mirror the other's, they are records too.
    own = {x.at: x.lead for x, *_ in clear if x.heading.side is not None and x.rule.has_two_parts}
    if len(own) == 2 and (abs(np.subtract(*own.values())) > 0).any():
        clear = [found for found in clear if found[0].at not in own]
    return clear, doubtful


def _has_another_purpose(sheet: Sheet, at: int) -> bool:
    name = sheet.name(at)
    listed = not words.NO_RESULT.isdisjoint(headers.tokens(name)) or headers.names_a_side(name)
    return listed or sheet.kind(at) == "date" or not sheet.filled_cells(at)


def _is_record(sheet: Sheet, sides: Sides, result: Result) -> bool:
    """Wins and losses so far, such as 3-1, grow by one from each game of a side to its next."""
    if result.rule is not results.SCORE:
        return False
    last: dict[str, int] = {}
    steps = []
    own = sheet.first_cells(sides.columns[result.heading.side or 0])
    for name, cell in zip(own, sheet.first_cells(result.at), strict=True):
        games = sum(score(cell) or ())
        steps += [games - last[name]] if name in last else []
        last[name] = games
    return len(steps) > 3 and steps.count(1) > 0.8 * len(steps)  # A new season starts again.


def _looks_like_a_result(sheet: Sheet, result: Result) -> bool:
    """Without a header that says so, its values must go both ways."""
    lead, rule = result.lead, result.rule
    if result.heading.exact or result.outcome.undecided.all():
        return not result.outcome.undecided.all()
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
    # W or 3-1 is the result of one side. That is the team of a log, White, or the first column.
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


def _is_winner_first(result: Result) -> bool:
    """Whether scores may be written from the side of the winner, whoever that is."""
    return result.rule is results.SETS or (result.outcome.is_margin and not (result.lead < 0).any())


def _check_agreement(sheet: Sheet, sides: Sides, scores: list[int], others: list[Result]) -> None:
    lead, advice = margins(sheet, scores), Advice("If not", scores=sheet.keys(scores), result=None)
    for other in others:
        _object_if_opposed(sheet, sides, other, scores, lead, advice)
        shootouts = (lead == 0) & (abs(other.lead) > 0)
        if other.rule.told_from == "nobody" and shootouts.any() and sheet.at("scores"):
            sheet.doubt(
                f"The {sheet.title(other.at)} has a winner beside equal scores "
                f"({sheet.places(shootouts)}), which are read as draws.",
                other.advice("If it decides"),
            )


def _object_if_opposed(
    sheet: Sheet, sides: Sides, result: Result, others: list[int], lead: Values, instead: Advice
) -> None:
    if (opposed := result.lead * lead < 0).any():
        titles = " and ".join(map(sheet.title, others))
        text = f"The {sheet.title(result.at)} contradicts {titles} ({sheet.places(opposed)})."
        object_to(
            sheet, sides, text, result.advice(f"If {sheet.key(result.at)!r} decides"), instead
        )
