"""The search for points: ones that satisfy the assumptions, and ones that break a claim."""
