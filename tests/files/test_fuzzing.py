"""Random tables come back as they were written, and random damage never crashes the reader.

`AGONY_RS_FUZZ=100000 pytest tests/files/test_fuzzing.py --timeout 0` runs more rounds.
"""

import csv
import io
import os
import random
import re
from datetime import datetime, timedelta

import pytest

ROUNDS = int(os.environ.get("AGONY_RS_FUZZ", "150"))
SEEDS = [
    b'from,to,date,time,weight\n"a,b",c,31/01/24,734,1.5\nc,d,01/02/24,1200,"1,234.5"\n',
    b"% asym signed\n1 2 -1 1082040961.5\n2 3 1 1082040962\n",
    b"Title\n\nhome;away;home_score;away_score;day\na;b;1,5;2;Jan 5, 2024 1:00 pm +01:00\n",
    b"# FromNodeId\tToNodeId\n1\t2\n2\t3\n",
    b"winner|loser|draw|year|month|day\na|b|no|2024|1|31\n",
    b"a b 2024-01-31 10:00\nb c 2024-02-01 11:00\n",
    b"source,target,timestamp,count\n1,2,20240131,3\n2,1,45322,9223372036854775807\n",
    b"White,Black,Result,winner,season,week\nann,bob,0-1,bob,2019-20,3\nbob,cy,1/2-1/2,draw,2020-21,1\n",
    b",ann,bob,cy\nann,-,4,2\nbob,1,-,3\ncy,0,0,-\n",
    b"race,name,place,date\nA,ann,1,25/03/46\nA,bob,2,25/03/46\nA,cy,DNF,25/03/46\n",
    b'{"team":"a","opp":"b","wins":1,"losses":2,"day":3,"time":"8:15"}\n{"team":"b","opp":["c"]}\n',
    b"winner,loser,result,score,year,month\nann,bob,W,2-1,2024,Jan\nbob,cy,D,1-1,2024,2\n",
]
PIECES = [
    *(bytes([byte]) for byte in b'",;\t |\n\r#%-+.:/eT09\0\xff'),
    *b"1e308 -1e308 9999999999999999999 -9223372036854775808 0000 nan sep=, from date".split(),
    *(text.encode() for text in ("\ufeff", "\xa0", "\uff11", "\xe9", "\u0663")),
]
OPTIONS = [
    {"skip_bad_rows": True},
    {"negative": "reverse"},
    {"source": 1, "target": 0},
    {"time": 2},
    {"time": (2, 3)},
    {"scores": (2, 3)},
    {"result": 2},
    {"keep_draws": True},
    {"wins": (2, 3)},
    {"codes": {"1": "source", "W": "target"}},
    {"result_is": "target-first"},
    {"event": 2},
    {"home": 3},
    {"covariates": 3},
    {"keep": [2, 3]},
    {"where": {0: ["a", "ann", 1]}},
    {"mirrored": True},
    {"split": ","},
    {"same_names": ["case", "seeds"]},
    {"time_format": "year"},
    {"layout": "races"},
    {"layout": "matrix"},
    {"header": False},
    {"header": True},
    {"decimal": ","},
    {"separator": " "},
    *({"time_format": name} for name in ("unix", "unix-ns", "spreadsheet", "year-first")),
]


def damaged(chance):
    data = bytearray(chance.choice(SEEDS))
    for _ in range(chance.randint(1, 5)):
        at = chance.randint(0, len(data))
        piece = chance.choice(
            [b"", chance.choice(PIECES), data[chance.randint(0, len(data)) :][:20]]
        )
        data[at : at + chance.choice([0, 0, 1, 3, 10, 100])] = piece
    return bytes(data)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_damage_gives_a_message_or_accounts_for_every_row(read):
    for seed in range(ROUNDS):
        chance = random.Random(seed)
        data = damaged(chance)
        options = {k: v for x in chance.sample(OPTIONS, chance.randint(0, 3)) for k, v in x.items()}
        try:
            graph = read(data, **options)
        except Exception as error:
            # One of ours is a sentence; NumPy's and Python's own ValueErrors are not.
            if type(error) is ValueError and str(error).endswith("."):
                continue
            raise AssertionError((data, options)) from error
        left_out = sum(graph[key] for key in graph.attributes() if key.startswith("left_out"))
        one_per_row = not re.search("matrix|races|wins: ", graph["read_as"])
        assert not one_per_row or graph.ecount() + left_out >= graph["rows"], (data, options)
        assert all(graph.vs["name"]), (data, options)
        assert all(edge.attributes().get("weight", 0) >= 0 for edge in graph.es), (data, options)


def test_what_the_csv_module_writes_is_read_back(edges):
    for seed in range(ROUNDS):
        chance = random.Random(seed)

        def name(chance=chance):
            inner = "".join(chance.choices("ab1é ,;|\t\"'#%", k=chance.randint(0, 6)))
            return inner.strip() or "x"

        def moment(chance=chance):
            return datetime(1900, 1, 1, 1) + timedelta(
                chance.randrange(70_000), chance.randrange(999)
            )

        rows = [(name(), name(), moment(), chance.randrange(10**6) / 100) for _ in range(8)]
        text = io.StringIO()
        csv.writer(
            text,
            delimiter=chance.choice(",;\t|"),
            quoting=chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        ).writerows([("source", "target", "time", "weight"), *rows])
        assert edges(text.getvalue().encode(chance.choice(["utf-8", "utf-16"]))) == rows, seed
