"""The figures on what the paper leaves open, a question a file."""
