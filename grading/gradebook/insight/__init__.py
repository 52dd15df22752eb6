"""What a class’s work on one assignment shows."""
