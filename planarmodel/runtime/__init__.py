"""What a long computation needs of its process: a deadline, children, and memory settings."""
