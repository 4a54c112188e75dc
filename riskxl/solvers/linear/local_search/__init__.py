"""The local searches: over states, and by annealing from the LP relaxation's plans."""
