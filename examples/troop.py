"""Writes the tutorial's two field files, for a troop of monkeys that is made up.

    python examples/troop.py

fights.csv has two years of fights, and stays.csv says who lived in the troop when. The truth is
ORDERS: Kito leads until Juma, the fourth, takes over in September 2023. Kito leaves in the next
spring, and Zuri joins at the bottom.
"""

import math
import random
from datetime import date, timedelta
from pathlib import Path

FIRST, TAKEOVER, LAST = date(2023, 1, 2), date(2023, 9, 11), date(2024, 12, 20)
ORDERS = {
    FIRST: ["Kito", "Bahati", "Moyo", "Juma", "Tatu", "Pili", "Nuru", "Zuri"],
    TAKEOVER: ["Juma", "Kito", "Bahati", "Moyo", "Tatu", "Pili", "Nuru", "Zuri"],
}
STAYS = dict.fromkeys(ORDERS[FIRST], (FIRST, LAST))
STAYS |= {"Kito": (FIRST, date(2024, 4, 30)), "Zuri": (date(2024, 2, 1), LAST)}

chance = random.Random(0).random  # Of all its methods, this one is the same in every Python.
rows = ["Date;Observer;Winner;Loser;Draw"]
for day in (FIRST + timedelta(days) for days in range((LAST - FIRST).days + 1)):
    order = ORDERS[TAKEOVER if day >= TAKEOVER else FIRST]
    present = [name for name in order if STAYS[name][0] <= day <= STAYS[name][1]]
    for _ in range(int(5 * chance()) if day.weekday() < 5 else 0):
        winner, loser = sorted(present, key=lambda _: chance())[:2]
        lead = present.index(loser) - present.index(winner)
        if chance() > 1 / (1 + math.exp(-1.5 * lead)):
            winner, loser = loser, winner
        loser = "UNK" if chance() < 0.02 else loser
        draw = "yes" if chance() < 0.03 else "no"
        rows.append(f"{day:%d.%m.%Y};{'AB'[day.month % 2]};{winner};{loser};{draw}")

stays = [f"{name},{start},{end}" for name, (start, end) in STAYS.items()]
Path("fights.csv").write_text("\n".join([*rows, ""]))
Path("stays.csv").write_text("\n".join(["name,start,end", *stays, ""]))
print(f"Wrote fights.csv, with {len(rows) - 1} fights, and stays.csv")
