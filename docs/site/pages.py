"""Adds the pages of the site that are not in docs/: the README, the reference, and linked files.

The manual's links are written for the repository, so they are also pointed at those pages here.
"""

import ast
import os
import re
from pathlib import Path

from mkdocs.structure.files import File, InclusionLevel

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
LINK = re.compile(r"(?<=\]\()(?!https?:)[^)#\s]+(?=[)#])")
LANGUAGES = {".py": "python", ".rs": "rust", ".cff": "yaml"}


def on_files(files, config):
    def add(uri, text, **options):
        files.append(File.generated(config, uri, content=text, **options))

    add("index.md", (ROOT / "README.md").read_text("utf-8"))
    add("reference.md", reference())
    linked = {
        (source_folder(page) / link).resolve()
        for page in files.documentation_pages()
        for link in LINK.findall(page.content_string)
    }
    for path in sorted(linked):
        if path.is_file() and not path.is_relative_to(DOCS) and path != ROOT / "README.md":
            add(uri_of(path), listing(path), inclusion=InclusionLevel.NOT_IN_NAV)


def on_page_markdown(markdown, page, **_):
    if page.file.src_uri.startswith("repository/"):
        return markdown
    folder = source_folder(page.file)
    return LINK.sub(lambda link: uri_of((folder / link[0]).resolve()), markdown)


def source_folder(page):
    return ROOT if page.src_uri == "index.md" else DOCS


def uri_of(path):
    """Where a file of the repository is in the site."""
    if path == ROOT / "README.md":
        return "index.md"
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    return f"repository/{os.path.relpath(path, ROOT)}.md"


def listing(path):
    text = path.read_text("utf-8")
    if path.suffix == ".md":
        here = Path(uri_of(path)).parent
        return LINK.sub(
            lambda link: os.path.relpath(uri_of((path.parent / link[0]).resolve()), here), text
        )
    return f"# {path.relative_to(ROOT)}\n\n````{LANGUAGES.get(path.suffix, 'text')}\n{text}````\n"


def reference():
    """Every public name, calls first. It is read from the source, so nothing need be compiled."""
    source = ast.parse((ROOT / "python/agony_rs/_public.py").read_text("utf-8"))
    [names] = (
        ast.literal_eval(line.value)
        for line in source.body
        if isinstance(line, ast.Assign) and line.targets[0].id == "__all__"
    )
    names.sort(key=lambda name: name[0].isupper())
    return "# Reference\n\n" + "".join(f"::: agony_rs.{name}\n\n" for name in names)
