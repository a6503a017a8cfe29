"""Fit the automatic estimate's hypotheses: ``make tune``.

algebra    laws as tables of quantiles, with sums, products and mixtures
families   the laws that the fit is made on
samples    binned samples of any size, at a cost that does not depend on it
objective  the estimate in differentiable form, and what counts as doing well
table      the first guess, the bounds and the file
__main__   the descent
"""
