"""What the kinds of problem on cross-sections share."""
