"""The compiled passes over a batch of runs, and the arrays that they read."""
