"""From runs to Ray tasks to results."""
