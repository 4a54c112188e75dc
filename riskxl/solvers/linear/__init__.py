"""The fast paths that know the linear model. They prove nothing of a project that is not."""
