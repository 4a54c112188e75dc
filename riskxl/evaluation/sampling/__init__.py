"""The random runs: their draws, the ranges that they draw, and estimates from them."""
