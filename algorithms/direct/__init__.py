"""Direct searches and sampling methods."""
