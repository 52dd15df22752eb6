"""The service, the marker and the command line."""
