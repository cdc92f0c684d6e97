"""Artificial bee colonies and their hybrids."""
