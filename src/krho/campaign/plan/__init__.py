"""What is left: the config spelled out into runs and jobs. Start with `campaign.py`."""
