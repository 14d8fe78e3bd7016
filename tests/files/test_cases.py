"""Small files as people keep them, from the lists of cases and of doubts beside this file.

A case has a `text`, which is saved under its name in `encoding` or UTF-8, perhaps `options`, and
what must come out:

    edges   "a>b b>c*2": the total weight from each vertex to each other; _ is a space
    times   the distinct times, as the start of their ISO text
    order   the edges in the order of their times, which must all differ
    warns   words, one of which a warning must name. Without them there must be no warning
    error   in place of all those: words, one of which a ValueError must name
    never   words that no error or warning may have, since they would lead to a misreading

`advice.toml` has the edges that each piece of advice leads to.
"""

import ast
import csv
import io
import json
import re
import tomllib
import warnings
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

import agony_rs
from agony_rs._files.column import LIST_MARK
from agony_rs._reading.read_options import EXTRAS, ROLES

CASES = {
    name: case
    for file in ("cases.toml", "more_cases.toml", "doubts.toml", "more_doubts.toml", "asks.toml")
    for name, case in tomllib.loads(Path(__file__).with_name(file).read_text("utf-8")).items()
}
ADVICE = tomllib.loads(Path(__file__).with_name("advice.toml").read_text("utf-8"))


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
    return any(word.lower() in " ".join(message).lower() for word in words)


def advice_in(message):
    """The options of each sentence that ends in ", pass a=1, b=2."."""
    found = re.findall(r", pass (\w+=.*?)\.(?= [A-Z]|$)", message)
    calls = (ast.parse(f"read({text})", mode="eval").body for text in found)
    return [{x.arg: ast.literal_eval(x.value) for x in call.keywords} for call in calls]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cases")
    for name, case in CASES.items():
        (folder / name).write_bytes(case["text"].encode(case.get("encoding", "utf-8")))
    return folder


@pytest.mark.parametrize("name", CASES)
def test_a_file_is_read_rightly_or_refused_by_name(name, folder):
    case = CASES[name]
    graph, said = first_reading(folder / name)
    assert not names_one_of(case.get("never", []), said)
    assert all(len(text.splitlines()) <= 25 and LIST_MARK not in text for text in said)
    assert (graph is None) == ("error" in case), said
    if graph is None:
        assert "edges" not in case
        assert names_one_of(case["error"], said), said
        return
    assert names_one_of(case["warns"], said) if "warns" in case else not said, said
    pairs, weights = pairs_and_weights(graph)
    assert weights == pytest.approx(expected_weights(case["edges"]))
    if "times" in case:
        seen = sorted(set(graph.es["time"])) if "time" in graph.edge_attributes() else []
        assert len(seen) == len(case["times"]), seen
        assert all(map(str.startswith, map(str, seen), case["times"])), seen
    if "order" in case:
        assert len(set(graph.es["time"])) == len(pairs)
        in_order = sorted(zip(graph.es["time"], pairs, strict=True))
        assert [pair for _, pair in in_order] == case["order"].split()


def heard(call, path, options):
    """What the call returns, or None if it refuses; and the text of its error or warnings."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            return call(path, **options), [str(warning.message) for warning in said]
        except ValueError as error:
            return None, [str(error)]


@cache
def first_reading(path):
    """What `read` makes of a case with its own options. Three tests start from it."""
    return heard(agony_rs.read, path, CASES[path.name].get("options", {}))


DOUBTED = [name for name, case in CASES.items() if {"error", "warns"} & case.keys()]


@pytest.mark.parametrize("name", DOUBTED)
def test_every_piece_of_advice_mends_its_doubt_and_gives_the_right_edges(name, folder):
    path, given = folder / name, CASES[name].get("options", {})
    pieces = [(x, text) for text in first_reading(path)[1] for x in advice_in(text)]
    for (advice, text), edges in zip(pieces, ADVICE.get(name, []), strict=True):
        graph, said = heard(agony_rs.read, path, given | advice)
        assert text not in said
        if graph is None:  # The file has a second fault.
            graph, _ = heard(agony_rs.read, path, given | advice | advice_in(said[0])[0])
        assert pairs_and_weights(graph)[1] == pytest.approx(expected_weights(edges))


def contents(graph):
    attributes = {key: graph[key] for key in graph.attributes() if not key.startswith("read_")}
    return graph.vs["name"], graph.get_edgelist(), [e.attributes() for e in graph.es], attributes


def with_meaningless_headers(text, options):
    """The table, and the options that follow suit."""
    lines = text.splitlines()
    header = next(csv.reader(lines, delimiter=options["separator"]))
    new = [f"q{chr(97 + at)}z" for at in range(len(header))]
    renamed = dict(zip(header, new, strict=True))

    def rename(key):
        return list(map(rename, key)) if isinstance(key, list) else renamed.get(key, key)

    options = options | {x: rename(options[x]) for x in (*ROLES, *EXTRAS) if x in options}
    if "where" in options:
        options["where"] = {rename(key): cells for key, cells in options["where"].items()}
    top = options["separator"].join(new)
    return io.StringIO("\n".join(top if x == lines[0] else x for x in lines)), options


@pytest.mark.parametrize("name", CASES)
def test_the_options_give_the_same_graph_whatever_the_headers_say(name, folder):
    """A file that is refused is read by the first piece of advice."""
    path, given = folder / name, CASES[name].get("options", {})
    graph, said = first_reading(path)
    if graph is None and name in ADVICE:
        given = given | advice_in(said[0])[0]
        graph = heard(agony_rs.read, path, given)[0]
    if graph is not None:
        options = json.loads(json.dumps(heard(agony_rs.read_options, path, given)[0]))
        assert contents(heard(agony_rs.read, path, options)[0]) == contents(graph)
        # The header of a matrix holds its vertices, and a kept column keeps its name.
        is_table = (
            options["layout"] != "matrix" and options.get("header") and "separator" in options
        )
        if is_table and not {"keep", "encoding"} & options.keys() and "header-again" not in name:
            file, options = with_meaningless_headers(CASES[name]["text"], options)
            assert contents(heard(agony_rs.read, file, options)[0]) == contents(graph)
