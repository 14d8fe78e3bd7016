"""Reading a network from a file, a data frame or a graph."""

import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from numpy.typing import NDArray

from agony_rs._advice import Message
from agony_rs._contests.adapters import EdgeList
from agony_rs._extras import igraph, pandas, polars
from agony_rs._files.loading import File
from agony_rs._reading.read_options import (
    AUTO,
    Auto,
    Code,
    Key,
    Layout,
    Negative,
    Options,
    ResultIs,
    SameNames,
    Unranked,
    WeightsAre,
)
from agony_rs._terminal import printable

Readable: TypeAlias = (
    "File | Sequence[File] | pandas.DataFrame | polars.DataFrame | igraph.Graph | NDArray[Any]"
)


def read(
    path: Readable,
    *,
    source: Key | None = None,
    target: Key | None = None,
    time: Key | Sequence[Key] | Auto | None = AUTO,
    weights: Key | Auto | None = AUTO,
    result: Key | Auto | None = AUTO,
    result_is: ResultIs | None = None,
    codes: Mapping[Any, Code] | None = None,
    scores: Sequence[Key] | Auto | None = AUTO,
    wins: Sequence[Key] | Auto | None = AUTO,
    draws: Key | Auto | None = AUTO,
    keep_draws: bool = False,
    event: Key | None = None,
    weights_are: WeightsAre | None = None,
    home: Key | Auto | None = AUTO,
    neutral: Key | Auto | None = AUTO,
    covariates: Key | Sequence[Key] | None = None,
    keep: Key | Sequence[Key] | None = None,
    where: Mapping[Key, Any] | None = None,
    mirrored: bool | None = None,
    split: str | Auto | None = AUTO,
    rename: Mapping[str, str] | None = None,
    same_names: SameNames | Collection[SameNames] | None = None,
    layout: Layout | None = None,
    negative: Negative | None = None,
    unranked: Unranked | None = None,
    unknown: str | Collection[str] = (),
    skip_bad_rows: bool = False,
    time_format: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: Key | None = None,
) -> "igraph.Graph":
    """Read a directed network from a table, a graph file, a data frame or a graph.

    Most files need no option; `read_options` shows what is guessed. Where the headers do not settle
    the reading, the error shows the columns and how to name them. A column is given by its name, or
    by its position from 0. None says that there is no such column.

    Parameters
    ----------
    path : path, open file, a list of those, data frame, graph or array
        CSV, TSV, space-separated text, an Excel workbook, Parquet, JSON records, chess games in
        PGN, PrefLib ballots, or a graph file. It may be compressed. Several files are joined by the
        names of their columns, and get a column ``file``. A graph of igraph, graph-tool or NetworkX
        is copied. An array needs `layout`.
    source, target : column
        Who stood above, and who below; or the two sides, if another column says who won.
    time : column, or several, or None
        One column, or the parts of a time from the largest unit to the smallest, such as
        ``("date", "clock")`` or ``("season", "week")``.
    weights : column, None or True
        True takes those that the scores, the wins or the layout give.
    result : column or None
        Who won: a name, a side (``left``, ``H``), chess notation, a score such as ``3-1``, sets, or
        the source's result (``W``/``L``/``D``, ``1``/``0``/``0.5``, yes or no, a margin).
    result_is : str
        What the result holds: "winner-name" or "loser-name"; a score with "source-first" or
        "target-first"; "source-margin" or "target-margin"; only what is "coded"; or that the
        "source-won" unless a code says otherwise. In races, "lowest-wins" or "highest-wins".
    codes : dict
        What cells of the result mean, such as ``{"V": "source", "D": "target", "E": "draw"}``.
        "unknown" leaves a row out.
    scores : two columns or None
        The source's score and the target's. The edge runs from the higher to the lower, with the
        margin as its weight unless `weights` names one. Equal scores are a draw.
    wins : two columns or None
        How often the source won, and how often the target.
    draws : column or None
        A column of yes and no that marks the draws; beside `wins`, their number.
    keep_draws : bool
        Keep each draw as two edges of half its weight, one each way, instead of leaving it out.
        Where weights are margins, each half weighs 0.5.
    event : column
        Rows that share its value are one observation. A race, a ballot and the recipients in one
        cell are one unasked.
    weights_are : {"counts", "margins", "importance"}
        Counts of separate contests, margins of scores, or the importance of one observation.
    home, neutral : column or None
        Whether the source was at home (+1, 0, -1; H, N, A; the name of who was), and whether nobody
        was (yes or no). Left out, the first side of a contest is the home side.
    covariates : columns
        Numbers, each the source's less the target's. They change sign where an edge is turned.
    keep : columns
        Further attributes of the edges, as they stand in the row.
    where : dict
        The rows to use, such as ``{"behavior": ["chase", "bite"], "group": 2}``.
    mirrored : bool
        Whether games are listed from both sides. True counts each once.
    split : str or None
        The mark between several targets in one cell, such as ";". "lists" splits only lists of
        Python and of e-mail addresses.
    rename : dict
        New names for vertices. Those that get one name become one.
    same_names : "case", "seeds", "digits" or several
        Join names that differ only in letter case, by a seed as in ``(3) Oslo``, or in the width of
        their digits as ``007`` and ``7`` do.
    layout : {"edges", "matrix", "races"}
        Left out, it is found from the table. A matrix has the wins of each row over each column;
        ``source="columns", target="rows"`` turns that round.
        Races and ballots have a row for each event, name and place, and each pair of `n` finishers
        weighs ``1 / (n - 1)``. There `source` is the column of names, `target` that of the events
        (or several) and `result` that of the places.
    negative : {"reverse", "drop"}
        What to do with an edge of negative weight. Left out, it is an error.
    unranked : {"last", "ignore"}
        Whether those whom a ballot or race does not place are tied for last in it, or are not
        compared at all. Left out, they are not compared, and ballots get a warning.
    unknown : name or names
        Codes for somebody who was not identified. Their rows are left out.
    skip_bad_rows : bool
        Leave out the rows that cannot be read, instead of raising for the first.
    time_format : str
        "day-first", "month-first" or "year-first" for dates such as 01/02/03; "calendar" if the
        dates show their order. "unix", "unix-ms", "unix-us", "unix-ns", "yyyymmdd" or "spreadsheet"
        for numbers that are dates; "number" for others; "ordinal" for ``Week 7`` or ``2019-20``.
        For a time in parts it may have one word for each, such as "year month day time-of-day";
        the others are "quarter", "hour", "minute", "second" and "seconds-of-day".
    decimal : {".", ","}
        The mark before the decimals.
    header : bool
        Whether a row names the columns.
    separator : str
        The character between the cells. A space stands for any run of spaces and tabs.
    encoding : str
        The encoding of a text file, such as "cp1250".
    sheet : name or position
        The sheet of a workbook.

    Returns
    -------
    igraph.Graph
        With the vertex attribute ``name`` (text, unless a graph had other names), and the edge
        attributes ``time`` and ``weight`` where the file has them. The graph attribute ``meaning``
        names those that hold draws, events, scores, the home side and covariates. ``read_as`` says
        which columns were used and which not, and ``read_with`` keeps the options for ``update``.
        Of the file's ``rows``, those that gave no edge are counted in the
        attributes that start with ``left_out``. With `keep_draws`, ``kept_draws`` counts the draws.
        Where a season and a round make one time, ``time_scale`` is what a season counts.

    Raises
    ------
    ValueError
        If a row is bad, if the file can be read in two ways and nothing favours one, if a column
        that is not understood may say who won, or if the file is over 1 GiB unpacked.

    Warns
    -----
    UserWarning
        If another reading fits too, if an unused column may hold an amount, a result or a part of
        the score, or if the edges look wrong: none at all, names that may be one or nobody, games
        that were not played, or rows of several behaviours or groups.

    Examples
    --------
    >>> import io
    >>> g = read(io.StringIO("home,away,home_score,away_score\\nOslo,Rome,1,3\\nRome,Bern,2,2"))
    >>> g.vs["name"], g.es["weight"], g["left_out_draws"]
    (['Rome', 'Oslo'], [2], 1)
    """
    return read_edges(**locals()).to_igraph()


def read_options(path: Readable, **given: Any) -> dict[str, Any]:
    """The keywords with which `read` guesses nothing about this file.

    Parameters
    ----------
    path, **given
        As for `read`.

    Returns
    -------
    dict
        Plain enough for JSON, and fit for other files of the kind. Printed, it also shows the
        counts of rows, the columns that were used and not used, and three rows as sentences.

    Examples
    --------
    >>> import io
    >>> options = read_options(io.StringIO("Home,Score,Away\\nOslo,1-3,Rome"))
    >>> options["result"], options["result_is"]
    ('Score', 'source-first')
    >>> print(str(options).splitlines()[-1])
    # line 2: Rome beat Oslo 3-1, away
    """
    edges = read_edges(path, **given)
    counts = {"vertices": len(edges.names), "edges": len(edges.source), **edges.report}
    options = _ShownOptions(edges.options)
    shown = (f"{name}: {n:,}" for name, n in counts.items() if isinstance(n, int) and n)
    options.comments = [", ".join(shown), str(edges.report["read_as"]), *edges.examples]
    return options


class _ShownOptions(dict[str, Any]):
    """A dict that prints as one, followed by comments on the reading."""

    comments: Sequence[str] = ()

    def __repr__(self) -> str:
        items = [f"    {name!r}: {value!r}," for name, value in self.items()]
        return "\n".join(["{", *items, "}", *(f"# {printable(x)}" for x in self.comments)])


def read_edges(path: Any, **options: Any) -> EdgeList:
    """What `read` makes its graph of. It takes the same options."""
    from agony_rs._reading.reader import read_edge_list

    edges = read_edge_list(path, Options(**options))
    for doubt in edges.doubts:
        warnings.warn(doubt, stacklevel=3)
    return edges


def read_groups(path: Any, column: Key, **options: Any) -> Iterator[tuple[str, EdgeList]]:
    """Each value of a column, with the edges of its rows. The file is opened once."""
    from agony_rs._reading.reader import read_edge_lists

    for group, edges in read_edge_lists(path, column, Options(**options)):
        for doubt in edges.doubts:
            warnings.warn(Message(f"Where {column!r} is {group!r}: ", doubt), stacklevel=2)
        yield group, edges
