"""Statically determinate beams and frames, solved by free bodies as a student does."""
