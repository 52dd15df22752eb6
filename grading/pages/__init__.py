"""What every page shares: layout, stylesheet, form rendering and error pages."""
