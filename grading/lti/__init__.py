"""Epura as a tool inside an LMS, by LTI 1.3 Advantage."""
