"""The stress at a point, and the theories of strength."""
