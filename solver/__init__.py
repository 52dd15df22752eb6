"""Mechanics on numpy and sympy."""
