"""What a register's columns, words and rows most likely mean. All such guessing is here."""
