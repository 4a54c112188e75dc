"""The evaluator of plans, its Monte Carlo runs, and the figures drawn from them."""
