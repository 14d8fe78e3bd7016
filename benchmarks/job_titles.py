"""How closely the direction of e-mail follows the organisation chart, in two companies.

    AGONY_RS_DATA=FOLDER python benchmarks/job_titles.py

Prints Spearman's correlation between each person's place in the chart and their mean standing,
with the sender above the recipient. Beside it stands a plain count that needs no ranking: how many
different people wrote to each. Needs SciPy and the `datasets` extra.

FOLDER holds the manufacturing company of Michalski, Palus and Kazienko (2011;
doi:10.7910/DVN/6Z3CGX): its mails as manufacturing_email.csv.gz, and its reporting lines as
manufacturing_hierarchy.csv, with the columns `id` and `reports_to`.
"""

import csv
import os
from pathlib import Path

import numpy as np
from scipy.stats import spearmanr

import agony_rs

FOLDER = Path(os.environ.get("AGONY_RS_DATA", "."))
# From the top down. The order is model-labelled; people with other titles or none are left out.
TITLES = [
    ["CEO"],
    ["President"],
    ["Vice President"],
    ["Managing Director"],
    ["Director"],
    ["Manager"],
    ["Employee", "Trader"],
]


def enron():
    """The mails, and how many grades each person is below the top."""
    g = agony_rs.datasets.enron(clean=True)
    grade = {title: depth for depth, titles in enumerate(TITLES) for title in titles}
    titles = {person["name"]: (person["title"] or "").split(",")[0] for person in g.vs}
    return g, {name: grade[title] for name, title in titles.items() if title in grade}


def manufacturer():
    """The mails, and how many reporting lines each person is below the head."""
    with open(FOLDER / "manufacturing_hierarchy.csv", newline="") as file:
        boss = {row["id"]: row["reports_to"] for row in csv.DictReader(file)}

    def depth(name):
        return 0 if boss[name] == name else 1 + depth(boss[name])

    g = agony_rs.read(FOLDER / "manufacturing_email.csv.gz")
    return g, {name: depth(name) for name in boss}


def mean_standings(table):
    """By name, over all the periods of the table."""
    return {name: np.mean(table.standing[table.name == name]) for name in set(table.name)}


def distinct_senders(g):
    """By name, for those with any mail."""
    pairs = g.copy().simplify()
    return {person["name"]: person.indegree() for person in pairs.vs if person.degree()}


for company in (enron, manufacturer):
    g, depths = company()
    heights = {
        "agony()": mean_standings(g.agony().standings()),
        "agony_fluc(lam=1)": mean_standings(g.agony_fluc(lam=1).standings(every="1mo")),
        "agony_auto()": mean_standings(g.agony_auto().standings(every="1mo")),
        "distinct senders": distinct_senders(g),
    }
    for method, height in heights.items():
        names = sorted(depths.keys() & height.keys())
        rho = spearmanr([height[name] for name in names], [-depths[name] for name in names])
        print(f"{company.__name__:14}{method:19}{rho.statistic:5.2f} over {len(names)} people")
