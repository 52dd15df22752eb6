"""Backups that hold every table and stored file, in a form that suits any database."""
