"""What the problems on influence lines of beams and of trusses share."""
