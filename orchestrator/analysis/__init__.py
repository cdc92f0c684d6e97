"""Statistics: pure functions from data frames to data frames."""
