"""Reading a network from a file or a data frame."""

import warnings
from collections.abc import Collection, Sequence
from typing import Any

from numpy.typing import NDArray

from agony_rs._contests.adapters.edge_list import EdgeList
from agony_rs._files.contents import File
from agony_rs._hints import igraph, pandas, polars
from agony_rs._reading.options import (
    AUTO,
    Auto,
    Key,
    Layout,
    Negative,
    Options,
    TimeFormat,
    WeightsAre,
)


def read(
    path: "File | igraph.Graph | pandas.DataFrame | polars.DataFrame | NDArray[Any]",
    *,
    source: Key | None = None,
    target: Key | None = None,
    time: Key | Sequence[Key] | Auto | None = AUTO,
    weights: Key | Auto | None = AUTO,
    result: Key | Auto | None = AUTO,
    scores: Sequence[Key] | Auto | None = AUTO,
    draws: Key | Auto | None = AUTO,
    event: Key | None = None,
    weights_are: WeightsAre | None = None,
    home: Key | Auto | None = AUTO,
    neutral: Key | Auto | None = AUTO,
    covariates: Key | Sequence[Key] = (),
    keep_draws: bool = False,
    layout: Layout | None = None,
    negative: Negative | None = None,
    unknown: str | Collection[str] = (),
    skip_bad_rows: bool = False,
    time_format: TimeFormat | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: Key | None = None,
) -> "igraph.Graph":
    """Read a directed network from a table, a graph file or a data frame.

    Most files need no option. Where one can be read in two ways, the error names the option that
    decides. A column is given by its name, or by its position from 0.

    Parameters
    ----------
    path : path, open file, data frame or array
        CSV, TSV, space-separated text, an Excel workbook, Parquet, JSON records, chess games in
        PGN, or a graph file. It may be compressed. An array needs `layout`.
    source, target : column
        Who stood above, and who below; or the two sides, if `result` or `scores` says who won.
    time : column, or several, or None
        One column, or the parts of a time from the largest unit to the smallest, such as
        ``("date", "clock")`` or ``("season", "week")``. None reads no times.
    weights : column or None
        None reads no weights.
    result : column or None
        Who won: a name, a side (``left``, ``H``), chess notation, a score such as ``3-1``, or the
        source's result (``W``/``L``/``D``, ``1``/``0``/``0.5``, yes or no, a margin). None says
        that no column is one.
    scores : two columns or None
        The source's score and the target's. The edge runs from the higher to the lower, with the
        margin as its weight unless `weights` names one. Equal scores are a draw.
    draws : column or None
        A column of yes and no that marks the draws.
    event : column
        Rows that share its value are one observation.
    weights_are : {"counts", "margins", "importance"}
        Counts of separate contests, margins of scores, or the importance of one observation.
    home, neutral : column or None
        Whether the source was at home (+1, 0, -1; H, N, A; a name), and whether nobody was.
    covariates : columns
        Numbers, each the source's less the target's.
    keep_draws : bool
        Keep each draw as two edges of half its weight, one each way, instead of leaving it out.
        Where weights are margins, each half weighs 0.5.
    layout : {"edges", "matrix", "races"}
        Left out, it is found from the table. A matrix has the wins of each row over each column;
        ``source="columns", target="rows"`` turns that round.
        Races and ballots have a row for each event, name and place, and each pair of `n` finishers
        weighs ``1 / (n - 1)``. There `source` is the column of names, `target` that of the events
        and `result` that of the places.
    negative : {"reverse", "drop"}
        What to do with an edge of negative weight. Left out, it is an error.
    unknown : name or names
        Codes for somebody who was not identified. Their rows are left out.
    skip_bad_rows : bool
        Leave out the rows that cannot be read, instead of raising for the first.
    time_format : str
        "day-first", "month-first" or "year-first" for dates such as 01/02/03. "unix", "unix-ms",
        "unix-us", "unix-ns" or "spreadsheet" for numbers that are dates; "number" for others.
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
        With the vertex attribute ``name``, always text, and the edge attributes ``time`` and
        ``weight`` where the file has them. The graph attribute ``read_as`` says which columns and
        formats were used. Of the file's ``rows``, those that gave no edge are counted in
        ``left_out_draws``, ``left_out_unknown``, ``left_out_bad`` and ``left_out_negative``. With
        `keep_draws`, ``kept_draws`` counts the draws.

    Raises
    ------
    ValueError
        If a row is bad, if the file can be read in two ways, if a column that is not understood
        may say who won, or if the file is over 1 GiB unpacked.

    Warns
    -----
    UserWarning
        If a column may contradict the ones that were chosen, if a name looks like a missing value,
        or if names differ only in case.

    Examples
    --------
    >>> import io
    >>> g = read(io.StringIO("home,away,home_score,away_score\\nOslo,Rome,1,3\\nRome,Bern,2,2"))
    >>> g.vs["name"], g.es["weight"], g["left_out_draws"]
    (['Rome', 'Oslo'], [2], 1)
    """
    return read_edges(**locals()).to_igraph()


def read_edges(path: Any, unknown: str | Collection[str] = (), **options: Any) -> EdgeList:
    """What `read` makes its graph of. It takes the same options."""
    from agony_rs._reading.reader import read_edge_list

    codes = [str(unknown)] if isinstance(unknown, str | int) else list(map(str, unknown))
    edges, doubts = read_edge_list(path, Options(unknown=codes, **options))
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=3)
    return edges
