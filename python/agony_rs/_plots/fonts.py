"""Finds installed fonts for the letters that Matplotlib's own font lacks."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache

from matplotlib import font_manager, rcParams


def families_for(texts: Iterable[str]) -> list[str]:
    """The user's font families, followed by any others that these texts need."""
    families = list(rcParams["font.family"])
    missing = {ord(letter) for text in texts for letter in text if not letter.isascii()}
    for family in families if missing else ():
        missing -= _letters(font_manager.findfont(font_manager.FontProperties(family=[family])))
    return families + list(_fallbacks(frozenset(missing))) if missing else families


@cache
def _fallbacks(letters: frozenset[int]) -> tuple[str, ...]:
    missing, families = set(letters), []
    for font in _installed():
        if found := missing & _letters(font.fname):
            families.append(font.name)
            if not (missing := missing - found):
                break
    return tuple(families)


def _installed() -> Iterator[font_manager.FontEntry]:
    """Upright fonts: those that Matplotlib has listed, then any that were installed since."""
    manager = font_manager.fontManager
    yield from _upright(manager.ttflist)
    known, count = {font.fname for font in manager.ttflist}, len(manager.ttflist)
    for path in sorted(set(font_manager.findSystemFonts()) - known):
        with suppress(OSError, RuntimeError):  # A broken font, or one of bitmaps.
            manager.addfont(path)
    yield from _upright(manager.ttflist[count:])


def _upright(fonts: list[font_manager.FontEntry]) -> list[font_manager.FontEntry]:
    # The font of last resort has every letter, as a box.
    usable = (x for x in fonts if x.style == "normal" and "resort" not in x.name.lower())
    return sorted(usable, key=lambda font: (font.weight != 400, "Sans" not in font.name, font.name))


def _letters(path: str) -> set[int]:
    try:
        return set(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):
        return set()
