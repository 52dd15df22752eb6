"""Background work, kept in the database. Other apps use `grading.jobs.queue` only."""
