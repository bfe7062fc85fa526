"""The course record: people, attempts, results, decisions and their history, in one SQLite file."""
