"""The report to send: one self-contained HTML page."""
