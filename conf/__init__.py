"""Hydra configuration. A package only so that it ships in the wheel."""
