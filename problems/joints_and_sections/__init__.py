"""Forces from a joint or a section, with one unknown in each equation.

Loads stand at nodes, as on a truss or under a moving unit force. The plan searches for the easiest
cut and moment point, and the figures draw them.
"""
