"""Schemes and diagrams as vector shapes."""
