"""What is asked, and its solve.

Each problem is a small frozen object that holds its options as plain data and solves itself.
`ranks` has the static and the fluc problem, `terms` their objective, `changes` the problems with
change points, and `stored` turns any of them into what a pickle holds.
"""
