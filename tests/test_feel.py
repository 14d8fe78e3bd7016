"""Public names behave as Python's own tools expect."""

import copy
import inspect
import pickle
import typing
from datetime import date, timedelta
from functools import cached_property

import pytest

import agony_rs

CALLS = {
    "static": lambda g, k: g.agony(k=k),
    "fluc": lambda g, k: g.agony_fluc(k=k),
    "auto": lambda g, k: g.agony_fluc("auto", k=k),
    "curve": lambda g, k: g.agony_fluc("auto", k=k).cross_validation,
    "seg": lambda g, k: g.agony_seg(k=k),
    "eras": lambda g, k: g.agony_eras(2, k=k),
    "path": lambda g, k: g.agony_path(k=k),
    "test": lambda g, k: g.agony_test(draws=5, k=k),
    "bootstrap": lambda g, k: g.agony_bootstrap(draws=5, k=k),
    "general": lambda g, k: agony_rs.gen_agony([0, 1], [1, 0], [3, 1], [k, 0]),
}


def public_functions():
    for module in (agony_rs, agony_rs.datasets):
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isfunction(value):
                yield value
            for member_name, member in inspect.getmembers(value) if inspect.isclass(value) else []:
                if isinstance(member, property | cached_property):
                    member = member.fget if isinstance(member, property) else member.func
                ours = inspect.isfunction(member) and member.__module__.startswith("agony_rs")
                if ours and not member_name.startswith("_"):
                    yield member


@pytest.mark.parametrize("name", agony_rs.__all__)
def test_every_public_name_has_source_and_type_hints(name):
    value = getattr(agony_rs, name)
    if not isinstance(value, str):
        assert name in inspect.getsource(value)
        assert isinstance(typing.get_type_hints(value), dict)


def test_every_public_call_returns_a_real_type():
    returns = {f.__qualname__: typing.get_type_hints(f)["return"] for f in public_functions()}
    assert len(returns) > 50
    assert [name for name, kind in returns.items() if kind is typing.Any] == []


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_equal_results_compare_equal_and_hash_alike(swap, call):
    result, other = call(swap, 3), call(swap, 1)
    same = [call(swap.copy(), 3), pickle.loads(pickle.dumps(result)), copy.copy(result)]
    assert same == [result] * 3
    assert result != other
    assert len({result, other, *same}) == 2


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_nothing_can_be_set_on_a_result(swap, call):
    result = call(swap, 3)
    tables = [result.standings(), result.periods(2)] if hasattr(result, "periods") else []
    for each in (result, *tables):
        for name in [name for name in dir(each) if not name.startswith("_")] + ["new"]:
            with pytest.raises(AttributeError):
                setattr(each, name, 0.5)
            with pytest.raises(AttributeError):
                delattr(each, name)


@pytest.mark.parametrize("method", ["predict", "standings", "bounds", "to_pandas"])
def test_a_wrong_call_names_the_public_class(swap, method):
    for h in (swap.agony(), swap.agony_fluc()):
        with pytest.raises(TypeError, match=rf"^{type(h).__name__}\.{method}\(\) takes"):
            getattr(h, method)(1, 2, 3, 4, 5)


@pytest.mark.parametrize("method", ["agony_fluc", "agony_path"])
def test_how_the_input_was_spelled_does_not_count_for_equality(swap, method):
    swap.es["day"] = swap.es["time"] = [date(2020, 1, 3 * day) for day in swap.es["time"]]
    one, other = (
        getattr(swap, method)(bin="7D"),
        getattr(swap, method)(bin=timedelta(7), time="day"),
    )
    assert len({one, other}) == 1
    assert one != getattr(swap, method)(bin="1D")


def test_a_name_is_in_a_result_and_so_is_an_item(swap):
    static, temporal = swap.agony(), swap.agony_fluc()
    for h in (static, temporal, swap.agony_bootstrap(draws=2)):
        assert ("ann" in h, "dee" in h, "eve" in h) == (True, True, False)
    assert (2 in static, None in static, 3 in static) == (True, True, False)
    assert temporal["ann"] in temporal


def test_printing_a_loaded_result_solves_nothing(swap, monkeypatch):
    h = swap.agony_fluc()
    text, data = str(h), pickle.dumps(h)
    monkeypatch.setattr(type(h._record.problem), "solve", lambda *_: pytest.fail("a solve began"))
    loaded = pickle.loads(data)
    assert str(loaded) == text
    assert "fixed ranks" in loaded._repr_html_()


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("agony_test", {"draws": 10**12}),
        ("agony_bootstrap", {"draws": 10**12}),
        ("agony_bootstrap", {"draws": 10**8}),
        ("agony_fluc", {"lam": "auto", "folds": 10**12}),
    ],
)
def test_absurd_counts_are_refused_at_once(company, method, options):
    with pytest.raises(ValueError, match=list(options)[-1]):
        getattr(company, method)(**options)
