"""The share and the credibility weight as the relationship lengthens."""
