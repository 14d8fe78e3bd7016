"""From a file, a data frame or a graph to its edges: guess, apply, check, and try the advice."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from agony_rs._contests.adapters.edge_list import EdgeList
from agony_rs._files.doubt import Advice, Doubt
from agony_rs._files.table import SAMPLE

from .account import examples, read_as
from .apply.edges import apply
from .check.contests import check
from .check.races import check_races
from .guess.layout import guess
from .opening import Opened, as_sheet, open_all
from .options import DECIDING, Key, Options

_MOST_ADVICE = 6
"""Nobody reads more in one message."""
_QUESTIONS = 3
"""Advice works if the file is read after at most so many answers."""


def read_edge_list(given: Any, options: Options) -> tuple[EdgeList, list[str]]:
    """The edges, and what to warn of."""
    return _read(open_all(given, options), options)


def read_edge_lists(
    given: Any, column: Key, options: Options
) -> Iterator[tuple[str, EdgeList, list[str]]]:
    """The same for each value of a column, in the order in which they appear."""
    opened, where = open_all(given, options), dict(options.where or {})
    with suppress(ValueError, KeyError):  # All rows may settle the order of a date, and a few not.
        settled = _attempt(opened, options)[0].options
        options = replace(options, time=settled["time"], time_format=settled.get("time_format"))
    if column == "file" and column not in as_sheet(opened[:1], options).header:
        groups = {name: ([(name, file)], options) for name, file in opened}
    else:
        whole = as_sheet(opened, replace(options, keep=column))
        values = whole.names(whole.position(column))[1]
        groups = {x: (opened, replace(options, where=where | {column: x})) for x in values}
    for group, files_and_options in groups.items():
        try:
            yield group, *_read(*files_and_options)
        except ValueError as error:
            raise ValueError(f"Where {column!r} is {group!r}: {error}") from None


def unused_result(frame: Any, source: Any, target: Any, used: Any = ()) -> str | None:
    """A warning for a narwhals frame that is ranked as it is, if another column says who won."""
    others = [name for name in frame.columns if name not in (source, target, *used)]
    if not others:
        return None
    head = frame.head(SAMPLE)[:, [frame.columns.index(x) for x in (source, target, *others)]]
    options = Options(source=0, target=1, time=None, weights=None, split=None, skip_bad_rows=True)
    try:
        sheet = as_sheet(open_all(head, options), options)
        guess(sheet)
        meetings = apply(sheet, check_races).meetings
    except (ValueError, TypeError):
        return None
    # Scores are used by `read` unasked, and for a column of results it has a doubt.
    changes = meetings.draw.any() or (meetings.turned is not None and meetings.turned.any())
    found = [sheet.options.as_keywords()] * bool(changes)
    found += [x.options for doubt in sheet.doubts for x in doubt.advice]
    named = [(option, x[option]) for x in found for option in (*DECIDING, "draws") if x.get(option)]
    if not named:
        return None
    code = _as_code({"source": source, "target": target} | dict(named[:1]))
    return (
        f"Each row is ranked as a win of {source!r} over {target!r}, but {named[0][1]!r} may say "
        f"otherwise. If it does, rank agony_rs.read(frame, {code}). If not, drop it from the frame."
    )


def _read(opened: Opened, options: Options) -> tuple[EdgeList, list[str]]:
    try:
        edges, doubts = _attempt(opened, options)
    except Doubt as doubt:
        raise ValueError(_with_advice(opened, options, doubt)) from None
    return edges, [_with_advice(opened, options, doubt) for doubt in doubts]


def _attempt(opened: Opened, options: Options) -> tuple[EdgeList, list[Doubt]]:
    sheet = as_sheet(opened, options)
    sides = guess(sheet)
    applied = apply(sheet, check_races)
    check(sheet, sides, applied)
    edges = applied.edges
    are_contests = sides is None or sides.kind == "decided" or bool(sheet.at(*DECIDING))
    edges.report["read_as"] = read_as(sheet)
    edges.options = sheet.options.as_keywords()
    edges.examples = examples(sheet, applied, are_contests)
    return edges, sheet.doubts


def _with_advice(opened: Opened, options: Options, doubt: Doubt) -> str:
    working = islice(_working(opened, options, doubt, _QUESTIONS), _MOST_ADVICE)
    return " ".join([str(doubt), *(f"{x.condition}, pass {_as_code(x.options)}." for x in working)])


def _working(opened: Opened, options: Options, doubt: Doubt, questions: int) -> Iterator[Advice]:
    """The advice that gives edges. Where it leads to another question, the answers are added."""
    some_works = False
    for advice in doubt.advice if questions else ():
        if advice.last_resort and some_works:
            continue
        mend = dict(advice.options)
        if any(mend.get(x) is not None for x in DECIDING):  # It takes the place of what was given.
            mend |= {x: None for x in options.naming(*DECIDING) if x not in mend}
        answers = _answers(opened, options, mend, doubt, questions)
        for answer in answers:
            some_works = True
            condition = answer.after(advice.condition) if answers[1:] else advice.condition
            yield Advice(condition, **mend | answer.options)


def _answers(
    opened: Opened, options: Options, mend: dict[str, Any], doubt: Doubt, questions: int
) -> list[Advice]:
    """What more is needed after `mend`: no way if it fails, and one without options if it works."""
    try:
        options = replace(options, **mend)
        edges, doubts = _attempt(opened, options)
    except Doubt as further:
        if str(further) == str(doubt):
            return []
        question = further
    except ValueError:
        return []
    else:
        # Beside sides that are named, a result is not used unasked, so the advice must name it.
        ignore = {"result": None}
        unused = [x for x in doubts if "source" in mend and ignore in (y.options for y in x.advice)]
        if not unused:
            return [Advice("")] if len(edges.source) else []
        question = Doubt("", *(x for x in unused[0].advice if x.options != ignore))
    answers = _working(opened, options, question, questions - 1)
    fixed = mend.keys() - {"codes"}  # An answer may add codes, but not take back an option.
    return [x for x in answers if all(mend[k] == x.options[k] for k in fixed & x.options.keys())]


def _as_code(options: dict[str, Any]) -> str:
    """Columns and cells are in single quotes, and the words of our own in double ones."""
    ours = ("layout", "negative", "time_format", "result_is", "codes", "same_names", "decimal")
    return ", ".join(
        f"{k}={json.dumps(v, ensure_ascii=False) if k in ours and v else repr(v)}"
        for k, v in options.items()
    )
