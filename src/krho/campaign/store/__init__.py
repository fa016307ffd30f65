"""What a campaign keeps on disk. Start with `folder.py`, which names every file."""
