"""Courses, rosters, assignments with their rules, and the sheets issued to students."""
