"""Times OR-Tools on a problem file. Prints the objective and the seconds."""

import sys
import time

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

tail, head, capacity, shift = np.fromfile(sys.argv[1], "<i8").reshape(-1, 4)[1:].T
columns = tail.astype(np.int32), head.astype(np.int32), capacity.copy(), -shift
times: list[float] = []
while sum(times) < 0.5:
    start = time.perf_counter()
    solver = SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(*columns)
    status = solver.solve()
    times.append(time.perf_counter() - start)
print(-solver.optimal_cost() if status == solver.OPTIMAL else -1, min(times))
