"""What is asked, and its solve.

Each problem is a small frozen object that holds its options as plain data and solves itself.
`ranks` has the static and the fluc problem, and `terms` their objective. `change_points` has the
problems in which ranks change a few times, and `order` the strict order.
"""
