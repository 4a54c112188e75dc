"""The tables that both the sheets and the HTML report show."""
