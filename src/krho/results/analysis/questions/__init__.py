"""What the paper leaves open, a question a file. Each has a summary table and a figure."""
