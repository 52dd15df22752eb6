"""Sizing round and rectangular bars under bending, torsion and axial force."""
