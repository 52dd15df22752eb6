"""A module for each group of operations. Names and docstrings here are published."""
