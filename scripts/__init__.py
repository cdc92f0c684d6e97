"""Tools for developers: benchmarks, comparisons with other libraries, and the makers of shipped data."""
