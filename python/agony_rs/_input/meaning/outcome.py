"""Finds the columns that say who won, and refuses to guess where they leave it open.

| The sides are | and a column | |
|---|---|---|
| a contest, or directed | clearly says who won | it decides |
| a contest, or directed | may say who won | an error names it |
| a contest | is lacking | an error |
| winner and loser | marks draws | they are draws |
| winner and loser | says that the winner lost | an error names it |
| named by the user | may say otherwise | a warning names it |
"""

from dataclasses import dataclass, field

import numpy as np

from agony_rs._files.column import Mask, quoted
from agony_rs._files.numbers import Values

from . import headers, results, words
from .options import Auto, keys
from .results import Leads, Result, read_heading, read_result
from .sheet import Sheet
from .sides import Sides
from .time_columns import belongs_to_a_vertex
from .words import Words, squash


@dataclass
class Outcome:
    """Who won in each row. Without `lead` and `wins`, the source did."""

    role: str = "result"
    columns: list[int] = field(default_factory=list)
    lead: Values | None = None
    """Above 0 where the source won, below 0 where the target did, and 0 for a draw."""
    is_margin: bool = False
    wins: list[Values] | None = None
    """How often the source won, and how often the target."""
    undecided: Mask | None = None
    note: str = ""


def find_outcome(sheet: Sheet, sides: Sides, free: list[int]) -> Outcome:
    """`free` are the columns that have no other role."""
    options = sheet.options
    if named := keys(options.result):
        return _named_result(sheet, sides, sheet.position(named[0]))
    scores = list(map(sheet.position, keys(options.scores)))
    if not scores and isinstance(options.scores, Auto) and sides.kind == "contest":
        scores = _find_scores(sheet, sides, free)
    outcome = _from_scores(sheet, scores) if scores else None
    if options.result is not None:
        free = [at for at in free if at not in scores and sheet.filled_cells(at)]
        if sides.kind == "decided" and not outcome:
            return _beside_winner(sheet, sides, free)
        outcome = _by_values(sheet, sides, free, outcome)
    if outcome is None and sides.kind == "contest" and not sides.chosen:
        raise ValueError(
            "The table has the two sides of a contest. Say who won: name the column of the result "
            f"with result=, or the two of the scores with scores=. {sheet.listing()}"
        )
    return outcome or Outcome()


def _by_values(
    sheet: Sheet, sides: Sides, free: list[int], scores: Outcome | None
) -> Outcome | None:
    wins = [] if scores else _find_wins(sheet, sides, free)
    clear, doubtful = _survey(sheet, sides, [at for at in free if at not in wins], bool(scores))
    if any(result.heading.exact for result in clear):
        clear, doubtful = [result for result in clear if result.heading.exact], {}
    if scores:
        _check_agreement(sheet, sides, scores, clear)
        return scores
    if wins and not any(result.heading.exact for result in clear):
        return _from_wins(sheet, wins)
    if clear and not doubtful and not sides.chosen:
        best = min(clear, key=lambda result: results.RULES.index(result.rule))
        outcome = _from_result(sheet, best)
        _check_agreement(sheet, sides, outcome, [x for x in clear if x is not best])
        return outcome
    doubtful |= {x.at: _advice(sheet, sides, x) for x in clear if (x.lead <= 0).any()}
    if sides.kind != "contest" and (pair := _find_scores(sheet, sides, free)):
        first, second = (sheet.numbers(at).values for at in pair)
        if (first < second).any() and not belongs_to_a_vertex(sheet, pair[0], sides.columns):
            both = ", ".join(map(sheet.key, pair))
            doubtful[pair[0]] = f"If the higher score wins, pass scores=({both})."
    for at, advice in list(doubtful.items())[:1]:
        _object(sheet, sides, at, f"may say who won. {advice}")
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
            varies = sides.kind == "contest" or len(set(sheet.filled_cells(at))) > 1
            if heading.exact and varies:
                doubtful[at] = _not_understood(sheet, at)
        elif result.undecided.all() or not _looks_like_a_result(sheet, result):
            continue
        elif _is_clear(sides, result):
            clear.append(result)
        else:
            doubtful[at] = _advice(sheet, sides, result)
    return clear, doubtful


def _has_another_purpose(sheet: Sheet, at: int) -> bool:
    name = sheet.name(at)
    listed = not words.NO_RESULT.isdisjoint(headers.tokens(name))
    return listed or headers.is_known(name) or sheet.kind(at) == "date"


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
    if sides.kind == "unknown" or not (
        in_order or (rule is results.CHESS and "white" in sides.marks[0])
    ):
        return False
    if rule in (results.YES_OR_NO, results.MARGIN) and not has_draws:
        # Under `winner`, 0 may be the first side. Under an e-mail's `result`, it is no defeat.
        told = topic in ("won", "lost") or (contest and topic in ("result", "score", "margin"))
        return told or has_opponent
    return True


def _advice(sheet: Sheet, sides: Sides, result: Result) -> str:
    """Each option comes with the condition under which it reads the column rightly."""
    option = f"result={sheet.key(result.at)}"
    source, target = map(sheet.key, sides.columns)
    if result.rule.told_from == "nobody":
        return f"If it gives the winner, pass {option}. If it gives the loser, call it 'loser'."
    if result.heading.side is not None:
        return f"If it gives the result, pass {option}."
    return (
        f"If it gives the result of {source}, pass {option}, source={source} and target={target}. "
        f"If it gives that of {target}, swap those two."
    )


def _not_understood(sheet: Sheet, at: int) -> str:
    shown = ", ".join(map(quoted, list(dict.fromkeys(sheet.filled_cells(at)))[:5]))
    return (
        f"Its values, such as {shown}, are not a known kind of result. Write them as the winner's "
        "name, as W, L and D, or as 1, 0 and 0.5."
    )


def _object(sheet: Sheet, sides: Sides, at: int, problem: str) -> None:
    """Refuses a reading that was guessed, and warns of one that the user chose."""
    message = f"The {sheet.title(at)} {problem}"
    if sides.chosen or keys(sheet.options.scores):
        sheet.doubts.append(f"{message} It is not used now; result=None says that this is meant.")
    elif sides.kind in ("contest", "unknown"):
        raise ValueError(f"{message} {sheet.listing()}")
    else:
        source = sheet.key(sides.columns[0])
        raise ValueError(f"{message} Only if {source} stood above in every row, pass result=None.")


def _check_agreement(sheet: Sheet, sides: Sides, outcome: Outcome, others: list[Result]) -> None:
    assert outcome.lead is not None
    used = " and ".join(map(sheet.title, outcome.columns))
    for other in others:
        if other.rule.margin and not (other.lead < 0).any():  # The winner's score stands first.
            continue
        advice = _advice(sheet, sides, other)
        shootouts = (outcome.lead == 0) & (abs(other.lead) > 0)
        if (against := outcome.lead * other.lead < 0).any():
            where = sheet.where(int(np.argmax(against))).lower()
            _object(sheet, sides, other.at, f"contradicts {used} in {where}. {advice}")
        elif other.rule.told_from == "nobody" and outcome.is_margin and shootouts.any():
            sheet.doubts.append(
                f"The {sheet.title(other.at)} has a winner for {shootouts.sum():,} rows with equal "
                f"scores, which are read as draws. {advice}"
            )


def _beside_winner(sheet: Sheet, sides: Sides, free: list[int]) -> Outcome:
    """The direction is given, so other columns can only mark draws or contradict it."""
    outcome, margins = Outcome("draws"), {}
    unmarked = sides._replace(marks=(frozenset(), frozenset()), turned=False)
    if pair := _find_scores(sheet, sides, free):
        first, second = map(sheet.numbers, pair)
        margins[pair[0]] = np.where(
            first.valid & second.valid, first.values - second.values, np.nan
        )
    for at in free:
        topic, _, exact = heading = read_heading(sheet.name(at), sides._replace(kind="contest"))
        named = exact and topic in ("result", "won", "lost") and heading.side is None
        cells = set(sheet.filled_cells(at))
        if (exact and topic in ("result", "score")) or (named and cells):
            result = read_result(sheet, at, unmarked, heading, named=True)
            if result and result.rule is results.SCORE:
                margins[at] = result.lead
            elif result and named and result.rule not in (results.SIDE, results.MARGIN):
                _take_draws(sheet, outcome, at, result.lead == 0)
                if result.rule is not results.CHESS and (result.lead < 0).any():
                    advice = _advice(sheet, sides, result)
                    _object(sheet, sides, at, f"says that some winners lost. {advice}")
                continue
        if named or (sheet.kind(at) == "text" and len(cells) <= 12):
            codes, said = sheet.names(at)
            marks = words.DRAWN | {"d", "x", "t"} if named else words.DRAWN - _ALSO_OTHER_THINGS
            draw = np.array([squash(x) in marks for x in said], bool)[codes]
            if named or any(squash(x) in words.WON for x in said):
                _take_draws(sheet, outcome, at, draw)
            elif draw.any() and not sheet.find(words.DRAW, [at]):
                sheet.doubts.append(
                    f"The {sheet.title(at)} marks {draw.sum():,} rows as draws, but they are read "
                    "as wins. If they are draws, call that column 'result'."
                )
    for at, margin in margins.items():
        _doubt_margins(sheet, at, margin if outcome.lead is None else margin[outcome.lead != 0])
    return outcome


_ALSO_OTHER_THINGS = {"both", "neither", "equal", "even", "seri", "egal", "nul"}


def _take_draws(sheet: Sheet, outcome: Outcome, at: int, draw: Mask) -> None:
    if draw.any():
        outcome.columns.append(at)
        outcome.lead = np.where(draw, 0, 1 if outcome.lead is None else outcome.lead)


def _doubt_margins(sheet: Sheet, at: int, margin: Leads) -> None:
    """The lower score may win, as in golf. Scores that often go either way are something else,
    such as ranking points, or are in the order of home and away."""
    equal, against = int((margin == 0).sum()), min((margin < 0).sum(), (margin > 0).sum())
    if len(margin) >= 20 and 5 * against > len(margin):
        against, equal = 0, equal * (sheet.kind(at) != "number")
    if equal or against:
        sheet.doubts.append(
            f"By the score in {sheet.title(at)}, {equal:,} rows are draws and {against:,} went the "
            "other way. They are read as wins of the winner. If the score decides, name its two "
            "columns with scores=, or its one column with result=."
        )


def _find_pair(sheet: Sheet, sides: Sides, free: list[int], known: Words) -> list[int]:
    """One column for each side whose header has one of these words, such as `home_goals`."""
    found: dict[int | None, list[int]] = {0: [], 1: [], None: []}
    for at in free:
        # pandas tells the second of two columns called G from the first as G.1.
        rests = headers.beside(sheet.name(at).removesuffix(".1"), known)
        meant = (headers.side_meant(rest, sides.marks) for rest in rests if rest)
        side = next((side for side in meant if side is not None), None)
        if "" in rests and (side is None or sheet.name(at).endswith(".1")):
            found[None].append(at)
        elif side is not None:
            found[side].append(at)
    if "" in sides.marks[0] and found[1] and not found[0]:  # `score` beside `opponent_score`.
        found[0] = found[None]
    if len(found[0]) == len(found[1]) == 1:
        return found[0] + found[1]
    in_order = found[None] if sides.columns[0] < sides.columns[1] else found[None][::-1]
    return in_order if len(in_order) == 2 and sides.kind == "contest" else []


def _find_scores(sheet: Sheet, sides: Sides, free: list[int]) -> list[int]:
    numbers = [at for at in free if sheet.kind(at) in ("number", "")]
    return next(filter(None, (_find_pair(sheet, sides, numbers, x) for x in words.SCORE)), [])


def _find_wins(sheet: Sheet, sides: Sides, free: list[int]) -> list[int]:
    """Two columns such as `wins1` and `wins2`, or `wins` and `losses`."""
    counts = [at for at in free if sheet.kind(at) == "number" or _says_yes_or_no(sheet, at)]
    if pair := _find_pair(sheet, sides, counts, words.WON | words.WINNER | {"vote"}):
        return pair
    plain = [
        [at for at in counts if "" in headers.beside(sheet.name(at), known | {letter})]
        for known, letter in ((words.WON, "w"), (words.LOST, "l"))
    ]
    first_is_clear = sides.kind != "unknown" and not sides.turned
    return plain[0] + plain[1] if first_is_clear and list(map(len, plain)) == [1, 1] else []


def _says_yes_or_no(sheet: Sheet, at: int) -> bool:
    return all(squash(cell) in words.YES | words.NO for cell in set(sheet.filled_cells(at)))


def read_yes_or_no(sheet: Sheet, at: int, what: str) -> Mask:
    """An empty cell is no, and a cross or a word for a draw is yes."""
    codes, cells = sheet.names(at)
    said = [cell.removesuffix(".0") if cell[:1].isdecimal() else squash(cell) for cell in cells]
    yes = np.array([x in words.YES or x in ("x", "draw", "tie") for x in said], bool)
    no = np.array([x in words.NO or not cell for x, cell in zip(said, cells, strict=True)], bool)
    sheet.require(at, (yes | no)[codes], what)
    return yes[codes]


def _from_scores(sheet: Sheet, columns: list[int]) -> Outcome:
    first, second = scores = list(map(sheet.numbers, columns))
    for at, (values, valid) in zip(columns, scores, strict=True):
        sheet.require(at, valid, "a number")
        sheet.require(at, abs(values) < 1e15, "a score")
    margin = np.subtract(*(np.clip(score.values, -1e15, 1e15) for score in scores))
    lead = np.where(first.valid & second.valid, margin.round(9), np.nan)  # 0.3 - 0.1 is 0.2.
    return Outcome("scores", columns, lead, is_margin=True)


def _from_wins(sheet: Sheet, columns: list[int]) -> Outcome:
    wins: list[Values] = []
    for at in columns:
        if sheet.kind(at) == "number":
            values, valid = sheet.numbers(at)
            sheet.require(at, valid & (values >= 0), "a number of wins")
            wins.append(np.where(valid & (values >= 0), values, np.nan))
        else:
            wins.append(read_yes_or_no(sheet, at, "yes or no").astype(float))
    total = wins[0] + wins[1]
    if not ((total > 1) | (wins[0] % 1 > 0) | (wins[1] % 1 > 0)).any():  # One game in each row.
        return Outcome("result", columns, wins[0] - wins[1])
    return Outcome("wins", columns, wins=wins)


def _from_result(sheet: Sheet, result: Result) -> Outcome:
    at, rule, undecided = result.at, result.rule, result.undecided
    what = "one of the two sides" if rule.told_from == "nobody" else f"{rule.says} like the others"
    sheet.require(at, ~np.isnan(result.lead) | undecided, what)
    if undecided.any():
        sheet.doubts.append(
            f"{undecided.sum():,} rows have no result in {sheet.title(at)}, first "
            f"{sheet.where(int(np.argmax(undecided))).lower()}, and are left out. If they are "
            "draws, write 'draw' there."
        )
    return Outcome("result", [at], result.lead, rule.margin, None, undecided, rule.says)


def _named_result(sheet: Sheet, sides: Sides, at: int) -> Outcome:
    as_contest = sides._replace(kind="contest")
    result = read_result(sheet, at, as_contest, read_heading(sheet.name(at), as_contest), True)
    if result is None:
        raise ValueError(f"The {sheet.title(at)} cannot be read. {_not_understood(sheet, at)}")
    return _from_result(sheet, result)
