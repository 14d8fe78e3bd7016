"""How large a file may be. The limits keep a small file from asking for all memory."""

from agony_rs._advice import keyword, refusal

BYTES = 2**30
ROWS = 50_000_000
LINE_BYTES = 2**20
COLUMNS = 2_000
CELLS = 2**30
SHEET_CELLS = 50_000_000
PAIRS = 10_000_000
"""Of the finishers of races. Each needs about 200 bytes until it is an edge of an igraph graph."""


def check_pairs(pairs: int, largest: int) -> None:
    if pairs > PAIRS:
        raise refusal(
            f"The races have {pairs:,} pairs of entrants, which would need about "
            f"{pairs * 200 / 1e9:.1f} GB; the limit is {PAIRS:,}. The largest has {largest:,} "
            "finishers. Read some of the races or of the entrants, with ",
            keyword("where"),
            ".",
        )


def check(size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise ValueError(
            f"The file has more than {limit:,} {unit}, which is the limit. "
            "Save only the rows and columns that you need, or pass a data frame."
        )


def check_bytes(size: int) -> None:
    check(size, BYTES, "bytes when unpacked")
