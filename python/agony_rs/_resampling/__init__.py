"""Repeated solves on random variants of the contests.

`observations` says what is drawn as one, `draws` runs numbered draws on threads or an executor, and
`folds`, `nulls` and `reweighting` say what one draw is. A draw depends only on the observations,
the seed and its number, so neither the order of the edges nor the workers change a result.
`win_table` has the measures of dominance, whose tests draw whole tables and solve nothing.
"""
