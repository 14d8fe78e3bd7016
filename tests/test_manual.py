"""The README and the pages of docs/ run, and agree with the package."""

import re
import shlex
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


@pytest.mark.parametrize("page", [p for p in TEXTS if blocks(p, "python")], ids=lambda p: p.name)
def test_the_python_of_a_page_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    namespace = {}
    try:
        for block in blocks(page, "python"):
            exec(compile(block, page, "exec"), namespace)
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


def test_the_interface_page_has_every_public_name(swap):
    h = swap.agony_fluc("auto", folds=2)
    results = [swap.agony(), h, h.cross_validation, swap.agony_path()]
    results += [swap.agony_test(draws=1), swap.agony_bootstrap(draws=1)]
    members = {name for result in results for name in dir(result) if not name.startswith("_")}
    names = {*agony_rs.__all__, *agony_rs.datasets.__all__, *members}
    code = " ".join(re.findall(r"`([^`]*)`", TEXTS[ROOT / "docs" / "interface.md"]))
    assert names - set(re.findall(r"\w+", code)) == set()
