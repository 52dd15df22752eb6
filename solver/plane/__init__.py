"""Plane frames, beams and trusses."""
