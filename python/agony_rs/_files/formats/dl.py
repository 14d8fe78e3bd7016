"""UCINET's DL. igraph's reader ends the whole program on a vertex that has no label."""

import re
from typing import Any

from .. import limits
from ..column import quoted

_WORD = re.compile(r'"[^"]*"|[^\s,]+')
_HEAD = re.compile(
    r"(?is)\s*dl[\s,]+n\s*=\s*(?P<n>\d{1,30})(?:[\s,]+|nm\s*=\s*1\b|diagonal\s*=?\s*present"
    r"|format\s*=?\s*(?P<format>fullmatrix|edgelist1|nodelist1)|(?P<embedded>labels\s+embedded):?"
    r"|labels:(?P<labels>(?:(?!labels\s+embedded|data:).)*+))*+data:"
)


def read_dl(text: str) -> tuple[list[tuple[int, int]], list[str], dict[str, list[Any]]]:
    """The ends of the edges, the names of the vertices, and the attributes of the edges."""
    if not (head := _HEAD.match(text)):
        raise ValueError(
            "The file cannot be read as dl. It must have one square fullmatrix, edgelist1 or "
            "nodelist1, after a line 'data:'."
        )
    count, layout = int(head["n"]), (head["format"] or "fullmatrix").lower()
    limits.check(count, limits.ROWS, "vertices")
    names = _words(head["labels"] or "")[:count]
    if not head["embedded"] and 0 < len(names) < count:
        raise ValueError(f"The DL file has {len(names):,} labels for {count:,} vertices.")
    index = {name: at for at, name in enumerate(names)}

    def vertex(word: str, line: int) -> int:
        if head["embedded"] and word not in index:
            index[word] = len(names)
            names.append(word)
        at = index[word] if head["embedded"] else int(word) - 1 if word.isdecimal() else -1
        if not 0 <= at < count:
            raise ValueError(
                f"The file cannot be read as dl: {quoted(word)} in line {line} is not one of its "
                f"{count:,} vertices."
            )
        return at

    lines = enumerate(map(_words, text[head.end() :].split("\n")), head[0].count("\n") + 1)
    arcs: list[tuple[int, int, str]] = []
    if layout == "fullmatrix":
        cells = [(word, line) for line, words in lines for word in words]
        labelled = int(bool(head["embedded"]))
        if len(cells) != count * (count + 2 * labelled):
            raise ValueError(f"The DL file does not have {count:,} rows of {count:,} cells.")
        order = [vertex(*cell) for cell in cells[:count]] if labelled else range(count)
        for at, start in enumerate(range(count * labelled, len(cells), max(count + labelled, 1))):
            source = vertex(*cells[start]) if labelled else at
            row = zip(order, cells[start + labelled : start + labelled + count], strict=True)
            arcs += [(source, to, x * (x != "1")) for to, (x, _) in row if x.strip("0.")]
    for line, words in lines:
        if layout == "nodelist1":
            arcs += [(vertex(words[0], line), vertex(x, line), "") for x in words[1:]]
        elif words:
            first, second, weight, *more = [*words, "", ""]
            if any(more) or not second:
                raise ValueError(f"Line {line} of the DL file is not two vertices and a weight.")
            arcs.append((vertex(first, line), vertex(second, line), weight))
    weights = {"weight": [x or "1" for *_, x in arcs]} if any(x for *_, x in arcs) else {}
    return [arc[:2] for arc in arcs], names or list(map(str, range(count))), weights


def _words(text: str) -> list[str]:
    return [word.strip('"') for word in _WORD.findall(text)]
