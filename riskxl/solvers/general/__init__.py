"""The methods that know only the evaluator, and so serve every project and objective."""
