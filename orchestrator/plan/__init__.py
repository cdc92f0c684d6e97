"""From Hydra's configuration to a validated list of runs."""
