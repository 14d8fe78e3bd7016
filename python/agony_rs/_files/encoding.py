"""Brings text into one form: UTF-8, with `\\n` line ends."""

import codecs
import re

from agony_rs._advice import Keywords, Part, keyword, refusal

from .column import quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = [*(f"cp125{digit}" for digit in range(8)), "cp874", "cp932", "gbk", "cp949", "cp950"]
_SHOWN = ["cp1252", "cp1250", "cp1254", "cp1257", "cp1251", "gbk", "cp932", "cp949", "mac_roman"]
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
# Other scripts come out of Windows-1252 as runs of accented letters, or with signs inside words.
_ACCENTED = r"[\xc0-\xff]"
_SIGN = r"[\xa2-\xa6\xa8\xac\xaf\xb1\xb3\xb6\xb8\xb9\xbc-\xbe\xf7\u0192\u02c6\u02dc\u2020\u2021]"
_NOT_WESTERN = "|".join(
    [
        rf"[^\0-\x7f]{{4}}|\b{_ACCENTED}{{2,}}\b|{_SIGN}\w|\w{_SIGN}|\ufffd",
        r"[a-z][\xc0-\xde\u0152\u0160\u0178]",
    ]
)
# Central European letters come out as Western ones, but in places where those do not stand.
_MISPLACED = "|".join(
    [
        r"[aeiouyáéíý]ø|ø[áéíìù]|\b[pt]øe|\b[pt]øi[^e]|\bø[aeí]",  # Czech
        r"[ìù]\w|[aeuyáí]ò|ò[aeouá]",  # Czech
        r"[aeoáéí]è|è[aeiouáí]|iè\b|iæ\b",  # Czech, Slovene, Croatian
        r"ñ[^aeiouáéíóú]|ñ$|œ[^uil]|\w¿|ê[dk]",  # Polish
        r"[yáéóc]\w*õ(?!e)|õ(?!e)\w*[yáéfz]|õ\b",  # Hungarian
        r"º[a-z]|[aeiou]º|ã\w*ã|ã[^oei\W]",  # Romanian
    ]
)


def as_utf8(data: bytes, encoding: str | None) -> tuple[bytes, str | None]:
    """The text, and its encoding if that had to be guessed."""
    guessed = None
    encoding = encoding or _marked(data)
    if encoding is None and not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError as error:
            _check_is_text(data)
            encoding = guessed = _code_page(data, error.start)
    if encoding is not None:
        try:
            data = data.decode(encoding).encode()
        except LookupError:
            raise ValueError(f"There is no encoding {encoding!r}.") from None
        except UnicodeError as error:
            line = _line(data, getattr(error, "start", 0))
            text = f"Line {line} is not {encoding}. Pass the right "
            raise refusal(text, keyword("encoding"), ".") from None
    _check_is_text(data)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # Files that were joined have marks inside; fixed-width exports pad with NUL; DOS ends with ^Z.
    if not data.isascii():
        data = data.replace(codecs.BOM_UTF8, b"")
    return data.replace(b"\0", b"").removesuffix(b"\x1a"), guessed


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * high.count(0) > len(high) and 0 not in low:
            return encoding
    return None


def _check_is_text(data: bytes) -> None:
    start = data[:4096]
    if data[257:262] == b"ustar":
        raise ValueError("The file is a tar archive. Unpack it, and read the table inside.")
    if re.match(rb"RD[ABX]\d\n|X\n\0\0\0", data):
        raise ValueError("The file holds R objects. Save the table from R with write.csv.")
    if 50 * len(re.findall(rb"[\x01-\x08\x0e-\x19]", start)) > len(start):
        raise ValueError(
            "The file is not text, a workbook, Parquet or a graph file. Save it as CSV."
        )


def _code_page(data: bytes, fault: int) -> str:
    """Windows-1252 if the words look Western in it, or else the one page that clearly fits."""
    start = max(0, fault - 100)
    words = [word for word in _WORD.findall(data, start, start + 2**20) if not word.isascii()]
    sample = b" ".join(list(dict.fromkeys(words))[:2000])
    where = f"Line {_line(data, fault)} is not UTF-8"
    as_utf8 = data.decode(errors="ignore")
    most_is_utf8 = len(as_utf8.encode()) - len(as_utf8) >= len(data) - len(as_utf8.encode())
    if most_is_utf8:
        raise refusal(f"{where}, though others are. Mend it, or name an ", keyword("encoding"), ".")
    western = sample.decode("cp1252", "replace")
    if 10 * len(re.findall(_NOT_WESTERN, western)) > len(set(words)):
        import charset_normalizer

        fits = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES)
        clear = [fit.encoding for fit in fits if fit.coherence >= 0.3 and fit.encoding != "cp1252"]
        if len(clear) == 1:
            return str(clear[0])
    elif 10 * _count_misplaced(western.lower()) <= len(set(words)):
        return "cp1252"
    # The word that shows the most differences between the pages.
    word = max(words[:2000], key=lambda x: len({x.decode(page, "ignore") for page in _SHOWN}))
    shown: list[Part] = []
    for page in _SHOWN:
        if "\ufffd" not in sample.decode(page, "replace"):
            text = quoted(word[:16].decode(page, "ignore"))
            shown += [Keywords(encoding=page), f" gives {text}", ", "]
    raise refusal(f"{where}, and its code page is not clear. Name it: ", *shown[:-1], ".")


def _count_misplaced(western: str) -> int:
    """How many of these words, read as Windows-1252, no Western language would spell so."""
    # Turkish and Baltic letters come out as Icelandic ones, but without its accented vowels.
    icelandic = "" if re.search("[áéíóúæ]", western) else "|[þý]|ð(?!ur\\b)"
    return sum(bool(re.search(_MISPLACED + icelandic, word)) for word in western.split())


def _line(data: bytes, place: int) -> int:
    return 1 + max(data.count(b"\n", 0, place), data.count(b"\r", 0, place))
