"""From result tables to statistics, claims and figures. It knows nothing of campaigns.

Start with `figures/draw.py`.
"""
