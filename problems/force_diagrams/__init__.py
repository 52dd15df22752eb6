"""N, Q and M of determinate beams and frames, with every equation written out.

Members carry any load, ties are the only bars, and reactions may need simultaneous equations.
"""
