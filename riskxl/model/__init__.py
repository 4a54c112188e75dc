"""A project and its results as frozen data. It knows no files, and nothing else of riskxl."""
