"""Tools for working on Epura itself."""
