"""Broken bars: cantilevers of straight segments in space."""
