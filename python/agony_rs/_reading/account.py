"""What the user is shown of a table: its columns, which of them were used, and some of its rows."""

import textwrap

import numpy as np

from agony_rs._advice import Blank, Keywords, Message, Part
from agony_rs._contests.times import Times
from agony_rs._files.column import quoted

from .apply.meetings import Applied
from .options import EXTRAS, ROLES
from .sheet import Sheet

_TABLE_LINES = 12
"""With the cause and the forms of a call, a message then has at most 25 lines."""
_LISTED = 30
_A, _B = Blank("A"), Blank("B")
_FORMS = {
    "winner and loser": Keywords(source=Blank("WINNER"), target=Blank("LOSER")),
    "two sides and scores": Keywords(
        source=_A, target=_B, scores=[Blank("SCORE_A"), Blank("SCORE_B")]
    ),
    "two sides and a result": Keywords(source=_A, target=_B, result=Blank("WHO_WON")),
    "an amount": Keywords(source=Blank("ABOVE"), target=Blank("BELOW"), weights=Blank("AMOUNT")),
    "races, a row per entrant": Keywords(
        layout="races", source=Blank("ENTRANT"), target=Blank("RACE"), result=Blank("PLACE")
    ),
    "a matrix of wins": Keywords(layout="matrix"),
}
_OF_RACES = {"source": "name", "result": "place", "target": "event"}
_VENUES = {1: "at home", -1: "away", 0: "on neutral ground"}


def columns_and_forms(sheet: Sheet) -> Message:
    """What follows the cause in an error, where the headers do not settle the reading."""
    parts: list[Part] = ["\n", *(f"  {line}\n" for line in _column_table(sheet))]
    parts.append("Name the columns, by header or by position, in one of these forms:\n")
    for title, form in _FORMS.items():
        parts += [f"  {title:<26}", form, "\n"]
    return Message(
        *parts,
        "As needed, add ", Keywords(time=Blank("WHEN")), " and ", Keywords(time_format="day-first"),
        "; ", Keywords(codes={"V": "source", "D": "target"}), " for a result; ",
        Keywords(result_is="highest-wins"), " for races by points.\n",
        "Two names in one cell, a column per set, or a whole ballot or game of more than two in a "
        'row must be reshaped first: see "Recipes" under "Reading files" in the manual.\n',
    )  # fmt: skip


def _column_table(sheet: Sheet) -> list[str]:
    """Position, header, kind and three values. Of many columns, the later ones are only named."""
    shown = sheet.width if sheet.width <= _TABLE_LINES or not sheet.header else _TABLE_LINES - 5
    rows = [("position", "header", "kind", "values")]
    for at in range(min(shown, _TABLE_LINES)):
        values = ", ".join(quoted(x, 22) for x in list(dict.fromkeys(sheet.filled_cells(at)))[:3])
        header = quoted(sheet.name(at), 40) if sheet.header else "-"
        rows.append((str(at), header, sheet.kind(at) or "empty", values))
    width = max(len(row[1]) for row in rows)
    lines = [f"{at:>8}  {name:<{width}}  {kind:<6}  {values}" for at, name, kind, values in rows]
    later = range(len(rows) - 1, sheet.width)
    names = ", ".join(
        f"{at}:{quoted(sheet.name(at) or ''.join(sheet.filled_cells(at)[:1]), 30)}" for at in later
    )
    room = max(_TABLE_LINES + 1 - len(lines), 1)
    return lines + textwrap.wrap(names, 160, max_lines=room, placeholder=" and more")


def read_as(sheet: Sheet, notes: list[str]) -> str:
    """The role of each column that was used, and the columns that were not."""
    options = sheet.options
    if options.layout == "matrix":
        order = "column over row" if options.source == "columns" else "row over column"
        return "; ".join([f"matrix: {order}", *notes])

    def titles(columns: list[int]) -> list[str]:
        return [sheet.name(at) or f"column {at}" for at in columns]

    is_race = options.layout == "races"
    details = {"time": str(options.time_format).partition(" ")[0], "result": options.result_is}
    parts = ["races"] if is_race else []
    for role in (*ROLES, *EXTRAS):
        if columns := sheet.at(role):
            text = " and ".join(titles(columns))
            if role in details and details[role] not in ("calendar", "number", "coded"):
                text += f" ({details[role]})"
            parts.append(f"{_OF_RACES.get(role, role) if is_race else role}: {text}")
    parts += notes
    if not sheet.was_read_before and (unused := titles(sheet.unused())):
        more = f" and {len(unused) - _LISTED:,} more" if len(unused) > _LISTED else ""
        parts.append(f"not used: {', '.join(unused[:_LISTED])}{more}")
    return "; ".join(parts)


def examples(sheet: Sheet, applied: Applied, are_contests: bool) -> list[str]:
    """The first edge, and two that show the most: one that a result turned round, and a draw."""
    edges, meetings, meaning = applied.edges, applied.meetings, applied.meaning
    if not (count := len(applied.row)):
        return []
    chosen = [0]
    if meetings.turned is not None:
        turned = np.zeros(len(sheet), bool)
        turned[meetings.row[meetings.turned]] = True
        chosen.append(int(np.argmax(turned[applied.row] != turned[applied.row[0]])))
    chosen += [0 if meaning.draw is None else int(np.argmax(meaning.draw)), count - 1, count // 2]
    verb = "beat" if are_contests else "stood above"
    verb = "finished ahead of" if sheet.options.layout == "races" else verb

    def sentence(edge: int) -> str:
        drawn = meaning.draw is not None and bool(meaning.draw[edge])
        source, target = (edges.names[x[edge]] for x in (edges.source, edges.target))
        parts = [f"{source} {'drew with' if drawn else verb} {target}"]
        weight = edges.columns["weight"][edge] * (1 + drawn) if edges.has("weight") else 1  # type: ignore[index]
        if meaning.scores is not None:
            parts[0] += " {:g}-{:g}".format(*meaning.scores[:, edge])
        elif meaning.weights_are == "margins" and not drawn:
            parts[0] += f" by {weight:g}"
        if weight != 1 and meaning.weights_are != "margins":
            parts.append(
                f"{weight:g} times"
                if meaning.weights_are == "counts"
                else f"with weight {round(weight, 3):g}"
            )
        if meaning.home is not None:
            parts.append(_VENUES[int(meaning.home[edge])])
        if isinstance(times := edges.columns.get("time"), Times):
            [time] = times.take(np.array([edge])).short_texts()
            parts.append(f"at time {time}" if times.kind == "number" else f"on {time}")
        return f"{sheet.place(applied.row[edge])}: {', '.join(parts)}"

    return [sentence(edge) for edge in sorted(list(dict.fromkeys(chosen))[:3])]
