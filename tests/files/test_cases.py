"""Small files as people keep them, from `cases.toml` and `more_cases.toml`.

A case has a `text`, which is saved under its name in `encoding` or UTF-8, perhaps `options`, and
what must come out:

    edges   "a>b b>c*2": the total weight from each vertex to each other; _ is a space
    times   the distinct times, as the start of their ISO text
    order   the edges in the order of their times, which must all differ
    error   words, one of which a ValueError must name. Beside `edges`, either outcome is right
    warns   words, one of which a warning must name. Without `edges`, an error may name it instead
    advised the edges that come out if the first advice of the error is followed
"""

import ast
import re
import tomllib
import warnings
from collections import Counter
from pathlib import Path

import pytest

import agony_rs

CASES = {
    name: case
    for file in ("cases.toml", "more_cases.toml", "doubts.toml")
    for name, case in tomllib.loads(Path(__file__).with_name(file).read_text("utf-8")).items()
}


def expected_weights(edges):
    total = Counter()
    for edge in edges.split():
        pair, _, weight = edge.replace("_", " ").partition("*")
        total[pair] += float(weight or 1)
    return total


def pairs_and_weights(graph):
    names = graph.vs["name"]
    pairs = [f"{names[u]}>{names[v]}" for u, v in graph.get_edgelist()]
    total = Counter()
    for pair, edge in zip(pairs, graph.es, strict=True):
        total[pair] += edge.attributes().get("weight", 1)
    return pairs, +total


def names_one_of(words, message):
    return any(word.lower() in str(message).lower() for word in words)


def advice_in(message):
    """The options of each sentence that ends in ", pass a=1, b=2."."""
    found = re.findall(r", pass (\w+=.*?)\.(?= [A-Z]|$)", message)
    calls = (ast.parse(f"read({text})", mode="eval").body for text in found)
    return [{x.arg: ast.literal_eval(x.value) for x in call.keywords} for call in calls]


@pytest.fixture
def path(name, tmp_path):
    case = CASES[name]
    (tmp_path / name).write_bytes(case["text"].encode(case.get("encoding", "utf-8")))
    return tmp_path / name


@pytest.mark.parametrize("name", CASES)
def test_a_file_is_read_rightly_or_refused_by_name(name, path):
    case, refusal = CASES[name], None
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        try:
            graph = agony_rs.read(path, **case.get("options", {}))
        except ValueError as error:
            refusal = str(error)
    if refusal:
        allowed = case.get("error", [] if "edges" in case else case.get("warns", []))
        assert names_one_of(allowed, refusal), refusal
        return
    said = [str(warning.message) for warning in heard]
    assert names_one_of(case["warns"], said) if "warns" in case else not said, said
    pairs, weights = pairs_and_weights(graph)
    if "edges" in case or "warns" not in case:
        assert weights == pytest.approx(expected_weights(case.get("edges", "refused")))
    if "times" in case:
        seen = sorted(set(graph.es["time"])) if "time" in graph.edge_attributes() else []
        assert len(seen) == len(case["times"]), seen
        assert all(map(str.startswith, map(str, seen), case["times"])), seen
    if "order" in case:
        assert len(set(graph.es["time"])) == len(pairs)
        in_order = sorted(zip(graph.es["time"], pairs, strict=True))
        assert [pair for _, pair in in_order] == case["order"].split()


@pytest.mark.parametrize("name", [name for name in CASES if "advised" in CASES[name]])
def test_the_first_advice_of_an_error_leads_to_the_right_edges(name, path):
    with pytest.raises(ValueError, match=", pass ") as error:
        agony_rs.read(path)
    graph = agony_rs.read(path, **advice_in(str(error.value))[0])
    assert pairs_and_weights(graph)[1] == expected_weights(CASES[name]["advised"])
