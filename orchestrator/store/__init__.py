"""Results on disk: the one source of truth."""
