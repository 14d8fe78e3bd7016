"""Finds the columns that say who won, and refuses to guess where they leave it open.

| The sides are          | and another column        | Then                     |
|------------------------|---------------------------|--------------------------|
| a contest, or directed | clearly says who won      | it decides               |
| a contest, or directed | may say who won           | an error names it        |
| a contest              | is lacking                | an error                 |
| named by the user      | may say otherwise         | a warning names it       |
| a winner and a loser   | marks draws, or disagrees | they are draws; it warns |
"""

from typing import Any

import numpy as np

from agony_rs._advice import Advice, Keywords, Message, refusal
from agony_rs._files.cell_numbers import Values
from agony_rs._files.column import LIST_MARK, Mask, quoted, some_of

from . import headers, words
from .guess_sides import Sides, find_scores, find_wins
from .outcomes import (
    CHESS,
    MARGIN,
    NAME,
    RULES,
    SCORE,
    SETS,
    SIDE,
    WORD,
    YES_OR_NO,
    Candidate,
    before_score,
    candidates,
    read_heading,
    read_result,
    read_scores,
    score,
)
from .read_options import DECIDING, EXTRAS
from .sheet import Guess, Sheet, at_most_one, unsettled
from .words import plain, squash

_PLAINLY_DRAWN = words.DRAWN - {"both", "neither", "equal", "even", "seri", "egal", "nul"}
"""The words that mean a draw under any header."""
_BESIDE_A_WINNER = (NAME, CHESS, WORD, YES_OR_NO)
"""A side such as H or 2 refers to other columns than winner and loser."""
_MOST_KINDS = 12
"""A column with more distinct cells holds notes, not kinds of result."""


def guess_outcome(guess: Guess, sides: Sides) -> None:
    given = guess.given
    if guess.is_open("result") and (given.codes or given.result_is):
        guess.settle("result", _column_for_codes(guess.sheet, sides))
    if named := guess.sheet.named("result"):
        _read_named(guess, sides, named[0])
    elif not guess.sheet.named("wins"):
        if sides.kind == "contest":
            guess.settle("scores", find_scores(guess.sheet, sides))
        if guess.is_open("result") and sides.kind == "decided" and not guess.sheet.named("scores"):
            _beside_winner(guess, sides)
        elif guess.is_open("result"):
            _by_values(guess, sides)
    for option in DECIDING:
        guess.settle(option, [])
    if sides.kind == "contest" and not sides.chosen and not guess.sheet.named(*DECIDING):
        first, second = map(guess.sheet.key, sides.columns)
        cause = f"{first!r} and {second!r} are two sides, but no header says who won."
        raise unsettled(guess.sheet, cause)


def _refuse_or_warn(guess: Guess, sides: Sides, at: int, cause: str, *advice: Advice) -> None:
    """For a column that may say who won, but is not used. Refuses a reading that was guessed, and
    warns of one that the user chose."""
    guess.suspects.append(at)
    way_out = Message(" To do without it, say ", Keywords(result=None), ".")
    if not sides.chosen and not guess.given.naming("scores"):
        is_needed = sides.kind in ("contest", "unknown")
        raise unsettled(guess.sheet, cause if is_needed else Message(cause, way_out), *advice)
    guess.warn(cause, " It is not used unless you name it.", way_out, *advice)


# One column that the user named


def _column_for_codes(sheet: Sheet, sides: Sides) -> list[int]:
    """The column that `codes` or `result_is` explain: by its header, else by having the codes."""
    codes, free = set(map(plain, sheet.options.codes or ())), sheet.free(*EXTRAS)
    cells = {at: {plain(before_score(cell)) for cell in sheet.distinct_cells(at)} for at in free}
    free = [at for at in free if cells[at] & codes or not codes]
    found = [at for at in free if read_heading(sheet.name(at), sides.as_contest).exact]
    if not (found := found or [at for at in free if cells[at] <= codes | {""}]):
        raise unsettled(sheet, "No header says which column has the results.")
    return at_most_one(sheet, found, "result")


def _read_named(guess: Guess, sides: Sides, at: int) -> None:
    """Fills in `result_is` and `codes`."""
    sheet, given = guess.sheet, guess.given
    if given.result_is in ("lowest-wins", "highest-wins"):
        raise refusal(Keywords(result_is=given.result_is), " needs ", Keywords(layout="races"), ".")
    if given.result_is:
        return
    heading = read_heading(sheet.name(at), sides.as_contest)
    has_both = {"source", "target"} <= set((given.codes or {}).values())
    if has_both or not read_result(sheet, at, "coded", given.codes or {}).unread.any():
        guess.choose(result_is="coded")
        return
    if not (found := candidates(sheet, at, sides.as_contest, heading, named=True)):
        raise refusal(f"The {sheet.title(at)} cannot be read.", _how_to_code(sheet, at))
    best, (source, target) = found[0], sides.columns
    # 3-1 may follow the order of the columns, and 1 under `winner` may be the second side.
    by_order = best.rule.has_two_parts and target < source
    by_order &= not sides.turned and "white" not in sides.marks[0]
    by_number = best.rule is YES_OR_NO and heading.topic in ("winner", "choice")
    by_number &= sheet.kind(at) == "number" and not (best.lead == 0).any()
    if heading.side is None and (by_order or by_number) and not given.codes:
        text = f"The {sheet.title(at)} is read as the result of {sheet.key(source)!r}."
        guess.warn(text, best.advice("If it is"), best.advice("If not", turned=True))
    _take_first_reading(guess, found)


def _take_first_reading(guess: Guess, found: list[Candidate]) -> None:
    """Takes the first reading of a column, and shows any other that fits as well and disagrees."""
    sheet, (best, *others) = guess.sheet, found
    guess.choose(**best.options | {"codes": best.options["codes"] or None})
    if best.rule is SETS:
        guess.settle("weights", [])  # Two sets to none is not twice the win of two to one.
    for other in others:
        if (differ := abs(np.sign(best.lead) - np.sign(other.lead)) > 0).any():
            cell = quoted(sheet.cell(best.at, int(differ.argmax())))
            text = (
                f"The {sheet.title(best.at)} can be read in two ways ({sheet.places(differ)}): "
                f"{cell} may be {best.rule.says} or {other.rule.says}."
            )
            advice = [x.advice(f"For {x.rule.says}") for x in (best, other)]
            if best.rule is not NAME:  # Names that fit every row are hardly chance.
                raise refusal(text, *advice)
            guess.warn(f"{text} It is read as a name.", *advice)
            return
    guessed = best.options["codes"].keys() - (guess.given.codes or {}).keys()
    if best.rule is SIDE and "0" in map(plain, guessed):
        guess.warn(
            f"In {sheet.title(best.at)}, 1 and 2 are read as the sides, and 0 as a draw "
            f"({sheet.places(best.lead == 0)}).",
            _how_to_code(sheet, best.at),
        )


def _how_to_code(sheet: Sheet, at: int) -> Message:
    """The form of `codes`, with the cells of this column."""
    cells = sorted(sheet.cells_in(at, read_result(sheet, at, "coded", {}).unread))[:5]
    if LIST_MARK in "".join(cells):
        return Message(f" It has lists that are no two scores, such as {some_of(cells)}.")
    return Message(
        " Say what each cell means with ",
        Keywords(codes=dict.fromkeys(cells, "?")),
        f': "source" for a win of {sheet.options.source!r}, "target", "draw" or "unknown".',
    )


# One column that is found by its header or its values


def _by_values(guess: Guess, sides: Sides) -> None:
    """A column whose header says that it is the result comes before one that only looks so."""
    sheet = guess.sheet
    scores = sheet.named("scores")
    wins = find_wins(sheet, sides) if not scores and guess.is_open("wins") else []
    clear, doubtful = _survey_columns(sheet, sides, wins, only_named=bool(scores))
    if named := [found for found in clear if found[0].heading.exact]:
        clear, doubtful = named, []
    elif len(parts := [x.at for x, *_ in clear if x.rule is SCORE]) > 1:
        # Unnamed scores may be the parts of one, as sets are.
        clear, doubtful = [], doubtful + parts
    may_be_named = named or any(read_heading(sheet.name(at), sides).exact for at in doubtful)
    if scores:
        _check_agreement(guess, sides, scores, [x for x, *_ in clear if not _is_winner_first(x)])
    elif wins and not may_be_named:
        guess.settle("wins", wins)
    elif clear and not doubtful and not sides.chosen:
        best, *others = sorted(clear, key=lambda found: RULES.index(found[0].rule))
        for other, *_ in others:
            if not _is_winner_first(other):
                _check_not_opposed(guess, sides, best[0], [other.at], other.lead)
        if wins and all(set(sheet.filled_cells(at)) <= {"0", "1"} for at in wins):
            _check_agreement(guess, sides, wins, best[:1])
        _take_first_reading(guess, best)
    elif results_seen := [x for x, *_ in clear if (x.lead <= 0).any()]:
        at = results_seen[0].at
        advice = [Advice("If it does", result=sheet.key(at))] if named else []
        _refuse_or_warn(guess, sides, at, f"The {sheet.title(at)} may say who won.", *advice)
    elif doubtful:
        _refuse_or_warn(
            guess, sides, doubtful[0], f"The {sheet.title(doubtful[0])} may say who won."
        )
    elif sides.kind != "contest" and (pair := find_scores(sheet, sides)):
        is_score = not sheet.belongs_to_a_vertex(pair[0], sides.columns)
        if is_score and (read_scores(sheet, pair)[1] < 0).any():
            higher = Advice("If the higher score wins", scores=sheet.keys(pair))
            _refuse_or_warn(
                guess, sides, pair[0], f"The {sheet.title(pair[0])} may say who won.", higher
            )


def _survey_columns(
    sheet: Sheet, sides: Sides, taken: list[int], only_named: bool
) -> tuple[list[list[Candidate]], list[int]]:
    """The readings of the columns that clearly say who won, and the columns that may."""
    clear, doubtful = [], []
    for at in (at for at in sheet.free(*EXTRAS) if at not in taken):
        heading = read_heading(sheet.name(at), sides)
        if not heading.exact and (only_named or _has_another_purpose(sheet, at)):
            continue
        if not (found := candidates(sheet, at, sides, heading, named=bool(heading.topic))):
            varies = heading.exact and (
                sides.kind == "contest" or len(sheet.distinct_cells(at)) > 1
            )
            if varies and not read_result(sheet, at, "coded", {}).undecided.all():
                doubtful.append(at)
        elif _looks_like_a_result(sheet, found[0]) and not _is_running_tally(
            sheet, sides, found[0]
        ):
            if _is_clear(sides, found[0]):
                clear.append(found)
            else:
                doubtful.append(at)
    # Where each side has cells such as 3-1 that do not mirror the other's, they are records too.
    own = {x.at: x.lead for x, *_ in clear if x.heading.side is not None and x.rule.has_two_parts}
    if len(own) == 2 and (abs(np.subtract(*own.values())) > 0).any():
        clear = [found for found in clear if found[0].at not in own]
    return clear, doubtful


def _has_another_purpose(sheet: Sheet, at: int) -> bool:
    name = sheet.name(at)
    listed = not words.NO_RESULT.isdisjoint(headers.tokens(name)) or headers.names_a_side(name)
    return listed or sheet.kind(at) == "date" or not sheet.filled_cells(at)


def _is_running_tally(sheet: Sheet, sides: Sides, result: Candidate) -> bool:
    """Wins and losses so far, such as 3-1, grow by one from each game of a side to its next."""
    if result.rule is not SCORE:
        return False
    last: dict[str, int] = {}
    steps = []
    own = sheet.first_cells(sides.columns[result.heading.side or 0])
    for name, cell in zip(own, sheet.first_cells(result.at), strict=True):
        games = sum(score(cell) or ())
        steps += [games - last[name]] if name in last else []
        last[name] = games
    return len(steps) > 3 and steps.count(1) > 0.8 * len(steps)  # A new season starts again.


def _looks_like_a_result(sheet: Sheet, result: Candidate) -> bool:
    """Without a header that says so, its values must go both ways."""
    lead, rule = result.lead, result.rule
    if result.heading.exact or result.outcome.undecided.all():
        return not result.outcome.undecided.all()
    if rule.evident or result.heading.topic:
        return bool((lead <= 0).any())
    if rule is YES_OR_NO and not (lead == 0).any():
        return False
    if rule is NAME and sheet.kind(result.at) == "number" and len(lead) < 3:
        return False
    return bool((lead > 0).any() and (lead < 0).any())


def _is_clear(sides: Sides, result: Candidate) -> bool:
    (topic, side, exact), rule = result.heading, result.rule
    has_draws, contest = bool((result.lead == 0).any()), sides.kind == "contest"
    if not exact:
        evident = rule.evident or (contest and (has_draws or rule is SCORE))
        if topic or side is not None or not evident:
            return False
    if rule.told_from == "nobody" or side is not None:
        return True
    # W or 3-1 is the result of one side. That is the team of a log, White, or the first column.
    has_opponent = "" in sides.marks[0]
    in_order = sides.columns[0] < sides.columns[1] or has_opponent or not contest
    for_white = rule is CHESS and "white" in sides.marks[0]
    if sides.kind == "unknown" or not (in_order or for_white):
        return False
    if rule in (YES_OR_NO, MARGIN) and not has_draws:
        # Under `winner`, 0 may be the first side. Under an e-mail's `result`, it is no defeat.
        told = topic in ("won", "lost") or (contest and topic in ("result", "score", "margin"))
        return told or has_opponent
    return True


def _is_winner_first(result: Candidate) -> bool:
    """Whether scores may be written from the side of the winner, whoever that is."""
    return result.rule is SETS or (result.outcome.is_margin and not (result.lead < 0).any())


def _check_agreement(guess: Guess, sides: Sides, pair: list[int], others: list[Candidate]) -> None:
    sheet, lead = guess.sheet, read_scores(guess.sheet, pair)[1]
    for other in others:
        _check_not_opposed(guess, sides, other, pair, lead)
        shootouts = (lead == 0) & (abs(other.lead) > 0)
        if other.rule.told_from == "nobody" and shootouts.any() and sheet.named("scores"):
            guess.warn(
                f"The {sheet.title(other.at)} has a winner beside equal scores "
                f"({sheet.places(shootouts)}), which are read as draws.",
                Advice("If it decides", result=sheet.key(other.at), scores=None),
            )


def _check_not_opposed(
    guess: Guess, sides: Sides, result: Candidate, others: list[int], lead: Values
) -> None:
    if (opposed := result.lead * lead < 0).any():
        sheet = guess.sheet
        titles = " and ".join(map(sheet.title, others))
        text = f"The {sheet.title(result.at)} contradicts {titles} ({sheet.places(opposed)})."
        _refuse_or_warn(guess, sides, result.at, text)


# Beside a winner and a loser, other columns can only mark draws or contradict them.


def _beside_winner(guess: Guess, sides: Sides) -> None:
    sheet = guess.sheet
    draws: dict[int, Mask] = {}
    scores: list[tuple[int, Values, dict[str, Any]]] = []
    if pair := find_scores(sheet, sides):
        scores.append((pair[0], read_scores(sheet, pair)[1], {"scores": sheet.keys(pair)}))
    unmarked = sides._replace(kind="contest", marks=(frozenset(), frozenset()), turned=False)
    for at in sheet.free(*EXTRAS):
        heading = read_heading(sheet.name(at), unmarked)
        topic = heading.topic if heading.exact else ""
        is_result = topic in ("result", "won", "lost")
        is_read = is_result or topic in ("score", "winner", "loser")
        found = candidates(sheet, at, unmarked, heading, named=True) if is_read else []
        result = found[0] if found else None
        if result and result.rule in (SCORE, SETS):
            # Sets are cut short by a retirement, so only their absence says something.
            lead = abs(result.lead) + 1 if result.rule is SETS else result.lead
            scores.append((at, lead, {"result": sheet.key(at)}))
        elif result and result.rule in (_BESIDE_A_WINNER if is_result else [NAME]):
            draws[at] = result.lead == 0
            if result.rule is not CHESS and (lost := result.lead < 0).any():
                text = f"The {sheet.title(at)} says that some winners lost ({sheet.places(lost)})."
                _refuse_or_warn(guess, sides, at, text, result.advice("If it decides"))
        elif is_result or (
            sheet.kind(at) == "text" and len(set(sheet.filled_cells(at))) <= _MOST_KINDS
        ):
            draws[at] = _words_for_draws(guess, at, is_result)
    decided = np.ones(len(sheet), bool)
    if any(map(np.any, draws.values())) and guess.given.draws is not None:
        at = max(draws, key=lambda at: draws[at].sum())
        decided = ~draws[at]
        guess.choose(**_as_draws(sheet, at, draws[at]))
    for at in draws:
        void = sheet.each(at, lambda cell: squash(cell) in words.NOT_PLAYED)
        void &= sheet.each(sides.columns[0], bool)  # A row without a winner is no win anyway.
        if void.any() and read_heading(sheet.name(at), unmarked).exact:
            mend = _as_draws(sheet, at, draws[at])
            mend["codes"] |= dict.fromkeys(sheet.cells_in(at, void), "unknown")
            guess.warn(
                f"The {sheet.title(at)} says that some rows had no result ({sheet.places(void)}), "
                "but they are read as wins.",
                Advice("To leave them out", **mend),
            )
    for at, margin, deciding in scores:
        _doubt_margins(guess, at, np.where(decided, margin, 1), deciding)
    # Scores that agree with every row change no edge, and let `margins=` use them.
    if pair and (scores[0][1] > 0).all() and decided.all() and guess.is_open("scores"):
        guess.settle("scores", pair)
        guess.settle("weights", [])


def _as_draws(sheet: Sheet, at: int, rows: Mask) -> dict[str, Any]:
    drawn = dict.fromkeys(sheet.cells_in(at, rows), "draw")
    return {"result": sheet.key(at), "result_is": "source-won", "codes": drawn}


def _words_for_draws(guess: Guess, at: int, is_result: bool) -> Mask:
    """The rows that say "draw" in a column of results. In another column that is only a doubt."""
    sheet = guess.sheet
    marks = words.DRAWN | {"d", "x", "t"} if is_result else _PLAINLY_DRAWN
    draw: Mask = sheet.each(at, lambda cell: squash(cell) in marks)
    if is_result or not words.WON.isdisjoint(map(squash, sheet.distinct_cells(at))):
        return draw
    if draw.any() and not sheet.is_called(at, words.DRAW):
        guess.warn(
            f"The {sheet.title(at)} marks {draw.sum():,} rows as draws ({sheet.places(draw)}), but "
            "they are read as wins.",
            Advice("If they are draws", **_as_draws(sheet, at, draw)),
        )
    return np.zeros_like(draw)


def _doubt_margins(guess: Guess, at: int, margin: Values, deciding: dict[str, Any]) -> None:
    """The lower score may win, as in golf. Scores that often go either way are something else,
    such as ranking points, or are in the order of home and away."""
    sheet = guess.sheet
    deciding = deciding | ({"weights": None} if guess.is_open("weights") else {})
    equal, against = margin == 0, min(margin < 0, margin > 0, key=np.sum)
    if len(margin) >= 20 and 5 * against.sum() > len(margin):
        if sheet.kind(at) == "number":
            return
        against = equal
    if (odd := equal | against).any():
        # Only scores that are written from the winner's side can take over.
        is_winners = (margin > 0).sum() >= 4 * (margin < 0).sum()
        guess.warn(
            f"By the score in {sheet.title(at)}, some rows are draws or went the other way "
            f"({sheet.places(odd)}). They are read as wins of the winner.",
            *([Advice("If the score decides", **deciding)] if is_winners else []),
        )
    empty = sheet.each(at, lambda cell: words.word_of(cell) in words.UNDECIDED) & np.isnan(margin)
    if empty.any() and not empty.all():
        if "result" in deciding:
            deciding["codes"] = dict.fromkeys(sheet.cells_in(at, empty), "unknown")
        else:
            deciding["skip_bad_rows"] = True
        guess.warn(
            f"Some rows have a winner, but no score in {sheet.title(at)} ({sheet.places(empty)}). "
            "They are read as wins.",
            Advice("If they have not been played", **deciding),
        )
