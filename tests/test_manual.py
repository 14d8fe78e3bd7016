"""The README and the pages of docs/ run, and agree with the package."""

import doctest
import inspect
import re
import runpy
import shlex
import shutil
from pathlib import Path

import matplotlib
import pytest
from matplotlib import pyplot

import agony_rs
from agony_rs._cli.arguments import parse

ROOT = Path(__file__).parents[1]
DOCS = sorted((ROOT / "docs").glob("*.md"))
TEXTS = {page: page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *DOCS]}
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(page, language):
    """Each block, after as many blank lines as make its line numbers those of the page."""
    text = TEXTS[page]
    found = (block for block in BLOCK.finditer(text) if block[1] == language)
    return ["\n" * text.count("\n", 0, block.start(2)) + block[2] for block in found]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", TEXTS[page]), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def shown_output(page, block):
    """The text block right after this block of Python, in which ... stands for anything."""
    code = re.escape(block.lstrip("\n"))
    found = re.search(code + r"```\n\n```text\n(.*?)```", TEXTS[page], re.DOTALL)
    return found and found[1]


@pytest.mark.parametrize("page", [p for p in TEXTS if blocks(p, "python")], ids=lambda p: p.name)
def test_the_python_of_a_page_runs_and_prints_what_is_shown(
    page, tmp_path, monkeypatch, capsys, request
):
    if re.search(r"datasets\.(enron|football)", "".join(blocks(page, "python"))):
        monkeypatch.setenv("AGONY_RS_DATA", str(request.getfixturevalue("data_folder")))
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    if page.name == "tutorial.md":
        runpy.run_path(ROOT / "examples" / "troop.py")
    if page.name == "igraph.md":
        shutil.copy(request.getfixturevalue("data_folder") / "raw" / "maths_hiring.csv", ".")
    namespace = {}
    try:
        for block in blocks(page, "python"):
            capsys.readouterr()
            exec(compile(block, page, "exec"), namespace)
            printed, shown = capsys.readouterr().out, shown_output(page, block)
            if shown:
                agrees = doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS)
                assert agrees, f"{page.name} shows\n{shown}\nbut the code prints\n{printed}"
    finally:
        pyplot.close("all")


def test_the_commands_shown_have_valid_flags():
    shell = "\n".join(block for page in TEXTS for block in blocks(page, "sh"))
    commands = re.findall(r"(?:^|\| )agony-rs ([^>|#\n]*)", shell, re.MULTILINE)
    assert commands
    for command in commands:
        assert parse(shlex.split(command))[0] == command.split()[0]


def test_every_link_leads_somewhere():
    broken = []
    for page, text in TEXTS.items():
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", BLOCK.sub("", text)):
            target = (page.parent / path).resolve() if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, path, anchor))
    assert not broken


def test_the_readme_lists_every_page():
    assert [
        page.name for page in DOCS if f"(docs/{page.name})" not in TEXTS[ROOT / "README.md"]
    ] == []


def test_the_site_lists_every_page():
    listed = set(re.findall(r"[\w-]+\.md", (ROOT / "mkdocs.yml").read_text()))
    assert listed - {"index.md", "reference.md"} == {page.name for page in DOCS}


def test_the_interface_page_has_every_public_name():
    names = {*agony_rs.__all__, *agony_rs.datasets.__all__}
    code = " ".join(re.findall(r"`([^`]*)`", TEXTS[ROOT / "docs" / "interface.md"]))
    assert names - set(re.findall(r"\w+", code)) == set()


def test_the_reference_can_describe_every_member_of_a_result(swap):
    h = swap.agony_fluc("auto", folds=2)
    results = [swap.agony(), h, h.cross_validation, swap.agony_path()]
    results += [swap.agony_test(draws=1), swap.agony_bootstrap(draws=1)]
    results += [h.standings(), h.periods(1), h.moves()]
    missing = []
    for result in results:
        kind = type(result)
        for name in (name for name in dir(result) if not name.startswith("_")):
            if hasattr(kind, name):
                is_described = inspect.getdoc(getattr(kind, name))
            else:
                is_described = re.search(rf"^(\w+, )*{name}\b", inspect.getdoc(kind), re.MULTILINE)
            if not is_described:
                missing.append(f"{kind.__name__}.{name}")
    assert not missing
