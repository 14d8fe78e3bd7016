"""Where the official year-end number one of men's tennis stands."""

import agony_rs

NUMBER_ONE = {
    "Gustavo Kuerten": [2000],
    "Lleyton Hewitt": [2001, 2002],
    "Andy Roddick": [2003],
    "Roger Federer": [2004, 2005, 2006, 2007, 2009],
    "Rafael Nadal": [2008, 2010, 2013, 2017, 2019],
    "Novak Djokovic": [2011, 2012, 2014, 2015, 2018, 2020, 2021, 2023],
    "Andy Murray": [2016],
    "Carlos Alcaraz": [2022],
    "Jannik Sinner": [2024],
}


def places(h):
    """The number one's place in each year, with everybody who is level counted as ahead."""
    for name, years in NUMBER_ONE.items():
        for year in years:
            table = h.standings(f"{year}-12-31")
            yield (table.rank <= table.rank[table.name == name]).sum()


def main(folder):
    g = agony_rs.read(folder / "atp_2000_2024.csv.gz")
    results = {
        'lam="auto"': g.agony_fluc("auto"),
        "Auto": g.agony_auto(),
        "Ratings": g.agony_ratings(),
    }
    for title, h in results.items():
        found = list(places(h))
        print(title, *(f"in the first {n}: {sum(p <= n for p in found)};" for n in (1, 3, 10)))
