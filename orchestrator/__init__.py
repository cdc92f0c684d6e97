"""Sweeps of optimisers over test problems: planned, run on Ray, stored, analysed and tracked."""
