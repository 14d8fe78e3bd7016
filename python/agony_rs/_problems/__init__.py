"""What is asked, and its solve.

Each problem is a small frozen object that holds its options as plain data and solves itself.
`ranks` has the static and the fluc problem, `terms` their objective, `arcs` the way from contests
to weighted edges, and `changes` the problems with change points.
"""
