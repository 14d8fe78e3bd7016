"""What to say about a column that may decide who won, but is not used."""

from agony_rs._files.column import quoted

from .options import keys
from .results import Result
from .sheet import Sheet
from .sides import Sides


def advice(sheet: Sheet, sides: Sides, result: Result) -> str:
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


def not_understood(sheet: Sheet, at: int) -> str:
    shown = ", ".join(map(quoted, list(dict.fromkeys(sheet.filled_cells(at)))[:5]))
    return (
        f"Its values, such as {shown}, are not a known kind of result. Write them as the winner's "
        "name, as W, L and D, or as 1, 0 and 0.5."
    )


def refuse_or_warn(sheet: Sheet, sides: Sides, at: int, problem: str) -> None:
    """Refuses a reading that was guessed, and warns of one that the user chose."""
    message = f"The {sheet.title(at)} {problem}"
    if sides.chosen or keys(sheet.options.scores):
        sheet.doubts.append(f"{message} It is not used now; result=None says that this is meant.")
    elif sides.kind in ("contest", "unknown"):
        raise ValueError(f"{message} {sheet.listing()}")
    else:
        source = sheet.key(sides.columns[0])
        raise ValueError(f"{message} Only if {source} stood above in every row, pass result=None.")
