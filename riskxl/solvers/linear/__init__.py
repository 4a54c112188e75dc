"""The fast methods for the linear model. On any other project they only propose plans."""
