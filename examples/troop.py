"""Writes the tutorial's three field files, for a troop of monkeys that is made up.

    python examples/troop.py

fights.csv has two years of fights, stays.csv says who lived in the troop when, and samples.csv has
a few measurements. The truth is ORDERS: Kito leads until Juma, the fourth, takes over in September
2023. In February 2024 Zuri arrives and stands second at once. Nuru leaves in that spring.
"""

import math
import random
from datetime import date, timedelta
from pathlib import Path

FIRST, TAKEOVER, LAST = date(2023, 1, 2), date(2023, 9, 11), date(2024, 12, 20)
ORDERS = {
    FIRST: ["Zuri", "Kito", "Bahati", "Moyo", "Juma", "Tatu", "Pili", "Nuru"],
    TAKEOVER: ["Juma", "Zuri", "Kito", "Bahati", "Moyo", "Tatu", "Pili", "Nuru"],
}
STAYS = dict.fromkeys(ORDERS[FIRST], (FIRST, LAST))
STAYS |= {"Nuru": (FIRST, date(2024, 4, 30)), "Zuri": (date(2024, 2, 1), LAST)}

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
samples = ["Juma,2023-05-02,41", "Juma,2023-10-17,78", "Kito,2024-03-05,63", "Nuru,2024-08-20,52"]
Path("samples.csv").write_text("\n".join(["animal,date,cortisol", *samples, ""]))
print(f"Wrote fights.csv, with {len(rows) - 1} fights, stays.csv and samples.csv")
