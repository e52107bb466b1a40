"""What the user asked for: flags, the config file, and their checks."""
