"""Tables in and out: rosters, answer files, keys. No Django."""
