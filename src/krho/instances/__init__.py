"""Graphs to solve: `models/` generates them, and `repository/` downloads real ones."""
