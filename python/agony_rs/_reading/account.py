"""How a table was read, in words: the columns that were used, and some rows as sentences."""

import numpy as np

from agony_rs._contests.times import Times

from .apply.edges import Applied
from .options import EXTRAS, ROLES
from .sheet import Sheet

_OF_RACES = {"source": "name", "result": "place", "target": "event"}
_VENUES = {1: "at home", -1: "away", 0: "on neutral ground"}


def read_as(sheet: Sheet) -> str:
    options = sheet.options
    if options.layout == "matrix":
        order = "column over row" if options.source == "columns" else "row over column"
        return "; ".join([f"matrix: {order}", *sheet.notes])
    is_race = options.layout == "races"
    notes = {"time": str(options.time_format).partition(" ")[0], "result": options.result_is}
    parts = ["races"] if is_race else []
    for role in (*ROLES, *EXTRAS):
        if columns := sheet.at(role):
            titles = " and ".join(sheet.name(at) or f"column {at}" for at in columns)
            if role in notes and notes[role] not in ("calendar", "number", "coded"):
                titles += f" ({notes[role]})"
            parts.append(f"{_OF_RACES.get(role, role) if is_race else role}: {titles}")
    return "; ".join(parts + sheet.notes)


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
                else f"with weight {weight:.3g}"
            )
        if meaning.home is not None:
            parts.append(_VENUES[int(meaning.home[edge])])
        if isinstance(times := edges.columns.get("time"), Times):
            [time] = times.take(np.array([edge])).short_texts()
            parts.append(f"at time {time}" if times.kind == "number" else f"on {time}")
        return f"{sheet.place(applied.row[edge])}: {', '.join(parts)}"

    return [sentence(edge) for edge in sorted(list(dict.fromkeys(chosen))[:3])]
