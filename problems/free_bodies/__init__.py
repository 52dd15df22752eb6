"""Statics as it is done by hand: a part cut free, and one equation with one unknown."""
