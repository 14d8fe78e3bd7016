"""The public call, which imports the rest only when it runs."""

from collections.abc import Collection, Sequence

import igraph

from .options import AUTO, Auto, File, Key, Negative, Options, TimeFormat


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
) -> igraph.Graph:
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
    from .graph import read_graph

    options = Options(
        source=source,
        target=target,
        time=time,
        weights=weights,
        scores=scores,
        draws=draws,
        negative=negative,
        unknown=[str(unknown)] if isinstance(unknown, str | int) else list(map(str, unknown)),
        skip_bad_rows=skip_bad_rows,
        time_format=time_format,
        decimal=decimal,
        header=header,
        separator=separator,
        encoding=encoding,
        sheet=sheet,
    )
    return read_graph(path, options)
