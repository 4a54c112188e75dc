"""A solution as matplotlib figures, built without pyplot so that no window or state is kept."""
