"""An app whose tasks misbehave on purpose."""
