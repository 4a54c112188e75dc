"""What all methods share: fronts, their judge and metrics, and the clock and threads."""
