"""The public call, which imports the rest only when it runs."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any

from agony_rs._files.options import AUTO, Auto, File, Key, Negative, Options, TimeFormat
from agony_rs._input.adapters.edge_list import EdgeList

if TYPE_CHECKING:
    import igraph


def read(
    path: File,
    *,
    source: Key | None = None,
    target: Key | None = None,
    time: Key | Sequence[Key] | Auto | None = AUTO,
    weights: Key | Auto | None = AUTO,
    scores: Sequence[Key] | Auto | None = AUTO,
    draws: Key | Auto | None = AUTO,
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
    """Read a directed network from a table or a graph file.

    Most files need no option. Where a file can be read in two ways, the error names the option
    that decides. A column is given by its name, or by its position from 0.

    Parameters
    ----------
    path : path or open file
        CSV, TSV, space-separated text, an Excel workbook, Parquet, or a graph format that igraph
        reads. It may be compressed.
    source, target : column
        Who stood above, and who below.
    time : column, or two or three, or None
        One column; or a date and a clock; or year, month and day. None reads no times.
    weights : column or None
        None reads no weights.
    scores : two columns or None
        The source's score and the target's. The edge runs from the higher to the lower, with the
        margin as its weight. Equal scores are a draw.
    draws : column or None
        A column of yes and no that marks the draws.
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
        formats were used. Every one of the file's ``rows`` is an edge, or is counted in
        ``left_out_draws``, ``left_out_unknown``, ``left_out_bad`` or ``left_out_negative``.

    Raises
    ------
    ValueError
        If a row is bad, if the file can be read in two ways, or if it is over 1 GiB unpacked.

    Examples
    --------
    >>> import io
    >>> g = read(io.StringIO("home,away,home_score,away_score\\nOslo,Rome,1,3\\nRome,Bern,2,2"))
    >>> g.vs["name"], g.es["weight"], g["left_out_draws"]
    (['Rome', 'Oslo'], [2], 1)
    """
    return read_edges(**locals()).to_igraph()


def read_edges(path: File, **options: Any) -> EdgeList:
    """What `read` makes its graph of. It takes the same options."""
    from agony_rs._files.graph import read_graph

    given = {**(read.__kwdefaults__ or {}), **options}
    unknown = given["unknown"]
    given["unknown"] = [str(unknown)] if isinstance(unknown, str | int) else list(map(str, unknown))
    return read_graph(path, Options(**given))
