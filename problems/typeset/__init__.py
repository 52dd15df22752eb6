"""Documents as blocks, and their setting in PDF and HTML."""
