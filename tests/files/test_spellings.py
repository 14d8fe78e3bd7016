"""The ways in which people and spreadsheets save one table all give the same edges."""

import bz2
import gzip
import io
import lzma
import unicodedata
import zipfile
from datetime import date

import pytest

import agony_rs

pytestmark = pytest.mark.filterwarnings("ignore:Read as a name")

CLEAN = """source,target,date,weight
Zoë,Bob Ray,2024-01-31,1.5
Bob Ray,007,2024-02-01,2
NA,Zoë,2024-02-01,3
"""
EDGES = [
    ("Zoë", "Bob Ray", date(2024, 1, 31), 1.5),
    ("Bob Ray", "007", date(2024, 2, 1), 2),
    ("NA", "Zoë", date(2024, 2, 1), 3),
]
ROWS = [line.split(",") for line in CLEAN.splitlines()]


def joined(separator, cell="{}", end="\n"):
    return "".join(separator.join(map(cell.format, row)) + end for row in ROWS)


def zipped(text):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("folder/edges.csv", text)
    return data.getvalue()


SPELLINGS = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "accents apart": CLEAN.replace("Zoë", unicodedata.normalize("NFD", "Zoë"), 1),
    "no-break space": CLEAN.replace("Bob Ray", "Bob\xa0Ray\xa0", 1),
    "padded with NUL": CLEAN.replace("007", "007\0\0"),
    "windows lines": joined(",", end="\r\n"),
    "old mac lines": joined(",", end="\r"),
    "no last line end": CLEAN.rstrip(),
    "blank rows": "\n" + joined(",", end="\n \n,,,\n"),
    "tabs": joined("\t"),
    "bars": joined("|"),
    "decimal commas": joined(";").replace("1.5", "1,5"),
    "spaces and quotes": joined("  ", '"{}"', " \n"),
    "stray spaces": joined(" , ", " {}"),
    "spaces round quotes": joined(" , ", '"{}"'),
    "trailing separator": joined(",", end=",\n"),
    "trailing separator below the header": joined(",", end=",\n").replace(",\n", "\n", 1),
    "sep line": "sep=;\n" + joined(";"),
    "titles": "Report of 2024,,,\nFrom,2024-01-01,To,2024-06-30\n\n" + CLEAN,
    "comments": '# Exported by "me, today\n' + CLEAN + "# end\n",
    "header as a comment": "# Edges\n# " + CLEAN,
    "header in capitals": CLEAN.replace("source,target,date,weight", "FROM, To ,Date,Weight (kg)"),
    "columns in reverse": "".join(",".join(row[::-1]) + "\n" for row in ROWS),
    "row names of R": "".join(
        f'{at or ""} "' + '" "'.join(row) + '"\n' for at, row in enumerate(ROWS)
    ),
    "notes that some rows lack": CLEAN.replace("weight", "weight,note").replace(
        "1.5", '1.5,"a,\nb"'
    ),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped(CLEAN),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_edges_of_the_clean_file(edges, spelling):
    assert edges(SPELLINGS[spelling]) == EDGES


def test_paths_and_open_files_are_alike(tmp_path, listed):
    path = tmp_path / "é (copy).CSV"
    path.write_text(CLEAN, encoding="utf-8")
    for file in (path, str(path), io.StringIO(CLEAN)):
        assert listed(agony_rs.read(file)) == EDGES


def test_a_guessed_code_page_is_reported(read):
    assert "cp1252 (a guess)" in read(CLEAN.encode("cp1252"))["read_as"]


def test_a_code_page_that_clearly_fits_is_found(edges):
    text = "from,to\nИван Петров,Мария Соколова\nСергей Иванов,Ольга Николаевна\n"  # noqa: RUF001
    assert edges(text.encode("cp1251")) == edges(text)


@pytest.mark.parametrize(
    ("name", "page"), [("Małgorzata", "cp1250"), ("张伟", "gbk"), ("김민수", "cp949")]
)
def test_an_unclear_code_page_is_asked_for(edges, name, page):
    data = f"from,to\nann,{name}\n".encode(page)
    with pytest.raises(ValueError, match=f"Line 2 .*encoding=\"{page}\" gives '{name}'"):
        edges(data)
    assert edges(data, encoding=page) == [("ann", name)]


def test_mixed_encodings_do_not_split_a_name(edges):
    with pytest.raises(ValueError, match="Line 5 is not UTF-8, though others are"):
        edges(CLEAN.encode() + "Zoë,NA,2024-03-01,1".encode("cp1252"))


@pytest.mark.parametrize(
    ("cell", "name"),
    [
        *((name, name) for name in ("007", "NA", "nan", "None", "1e3", "1.0", "#tag", "6'2\"")),
        ('"Lee, Ann"', "Lee, Ann"),
        ('"say ""hi"", go"', 'say "hi", go'),
        ('"two\nlines"', "two\nlines"),
        ('"Big" Joe', '"Big" Joe'),
        ("x" * 1000, "x" * 1000),
    ],
)
@pytest.mark.filterwarnings("ignore:Some names differ only in the width")
def test_names_stay_as_typed(edges, cell, name):
    assert edges(f"from,to\n{cell},7\n7,{cell}") == [(name, "7"), ("7", name)]


def test_a_column_that_became_floats_keeps_its_vertices(read):
    assert read("from,to\n1,2.0\n2,1.0").vs["name"] == ["1", "2"]


@pytest.mark.parametrize(
    ("cells", "weights"),
    [
        (["1,5", "1.234,5", "2"], [1.5, 1234.5, 2]),
        (["1,234.5", "1,234"], [1234.5, 1234]),
        (["1 234,5", "1'000"], [1234.5, 1000]),
        (["0,125", "1,250"], [0.125, 1.25]),
        (["1.5E+02", "+3", ".5"], [150, 3, 0.5]),
        (["\uff11\uff12", "9007199254740993"], [12, 9007199254740993]),
    ],
)
def test_the_whole_column_decides_the_decimal_mark(read, cells, weights):
    assert read("from;to;weight\n" + "".join(f"a;b;{x}\n" for x in cells)).es["weight"] == weights


@pytest.mark.parametrize(("cell", "mark", "weight"), [("1,234", ",", 1.234), ("1.234", ",", 1234)])
def test_a_number_with_two_readings_is_asked_about(read, cell, mark, weight):
    text = f"from;to;weight\na;b;{cell}"
    with pytest.raises(ValueError, match="decimal="):
        read(text)
    assert read(text, decimal=mark).es["weight"] == [weight]
