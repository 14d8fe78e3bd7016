"""Repeated solves on random variants of the edges.

`sample` puts the edges in one order, `draws` runs numbered draws on threads or an executor, and
`folds`, `nulls` and `reweighting` say what one draw is. A draw depends only on the sample, the
seed and its number, so neither the order of the edges nor the workers change a result.
"""
