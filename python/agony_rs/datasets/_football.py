"""The results of men's international football."""

from agony_rs._extras import igraph
from agony_rs._methods.read import read
from agony_rs.datasets._fetch import Source, fetch

SOURCE = Source(
    url="https://raw.githubusercontent.com/martj42/international_results/"
    "65d212aac5deec5157071dcf6e9b05fce0223c84/results.csv",
    sha256="100afa17b2258ffcc0e9ef9612e374c5349e2b9390ec450b72147d4643c42070",
    name="football_results.csv",
)


def football(*, keep_draws: bool = False) -> "igraph.Graph":
    """Men's international football from 1872 to July 2026, with an edge from winner to loser.

    The file (4 MB) is downloaded once, to the user's cache or to the folder that the environment
    variable ``AGONY_RS_CACHE`` names. A copy called ``football_results.csv`` in the folder that
    ``AGONY_RS_DATA`` names, or in its ``raw`` folder, is used first. Needs the ``datasets`` extra.

    Parameters
    ----------
    keep_draws : bool
        Whether to keep each draw as two edges of half weight, as `read` does.

    Returns
    -------
    igraph.Graph
        Vertices have the ``name`` of a team; some teams are not members of FIFA. Edges have
        ``time`` (the day) and ``weight`` (the goal difference). A match that a shoot-out
        settled is a draw. The graph has what `read` gives, with the scores and who was at home.

    Notes
    -----
    The data is Mart Jürisoo's "International football results", under the licence CC0 1.0.
    """
    graph = read(fetch(SOURCE), keep_draws=keep_draws)
    graph["citation"] = 'Mart Jürisoo, "International football results"'
    graph["licence"] = "CC0 1.0"
    return graph
