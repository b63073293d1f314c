"""Planning with data that is not known exactly: estimates and scenarios."""
