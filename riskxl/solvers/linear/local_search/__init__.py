"""The LP relaxation, and the local search that starts from its plans."""
