"""Markdown tables that are printed as they grow, and saved under results/ once they are whole."""

from collections.abc import Sequence
from pathlib import Path


def is_chosen(name: str, only: Sequence[str]) -> bool:
    """Whether the option ``--only`` is left out, or one of its texts is in `name`."""
    return not only or any(text in name for text in only)


class Report:
    def __init__(self, name: str, title: str, *, whole: bool) -> None:
        self._path = Path(__file__).parent / "results" / f"{name}.md" if whole else None
        self._lines = [
            f"# {title}",
            "",
            "The method is in [Performance](../../../docs/performance.md).",
        ]

    def table(self, header: Sequence[str]) -> None:
        self._add("")
        self.row(header)
        self._add("|---|" + "--:|" * (len(header) - 1))

    def row(self, cells: Sequence[str]) -> None:
        self._add(f"| {' | '.join(cells)} |")

    def save(self) -> None:
        if self._path:
            self._path.parent.mkdir(exist_ok=True)
            self._path.write_text("\n".join(self._lines) + "\n")

    def _add(self, line: str) -> None:
        print(line, flush=True)
        self._lines.append(line)
