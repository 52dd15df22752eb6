"""What students hand in, how it was marked, and the grades that follow."""
