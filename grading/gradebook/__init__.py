"""The staff’s side of grades: the table, marks set by hand, reviews, regrades and exports."""
