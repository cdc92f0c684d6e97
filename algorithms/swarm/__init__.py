"""Swarm methods other than bee colonies."""
