"""The paper's claims, each judged from the result tables by a stated rule."""
