import io

import pytest

import agony_rs


@pytest.fixture
def read():
    """Reads text or bytes as a file."""

    def read(contents, **options):
        data = contents.encode() if isinstance(contents, str) else contents
        return agony_rs.read(io.BytesIO(data), **options)

    return read


@pytest.fixture(scope="session")
def listed():
    """Lists a graph's edges as (source, target), then the time and the weight if it has them."""

    def listed(graph):
        names = graph.vs["name"]
        values = [graph.es[name] for name in ("time", "weight") if name in graph.edge_attributes()]
        pairs = zip(graph.get_edgelist(), *values, strict=True)
        return [(names[u], names[v], *rest) for (u, v), *rest in pairs]

    return listed


@pytest.fixture
def edges(read, listed):
    return lambda contents, **options: listed(read(contents, **options))
