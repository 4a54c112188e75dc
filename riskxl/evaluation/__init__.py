"""Monte Carlo simulation of plans, and the figures drawn from it."""
