"""Cross-sections. A point is the complex number y + iz, with y to the right and z up."""
