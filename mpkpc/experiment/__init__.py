"""Experiments: their config, the jobs they need, and the records those jobs leave."""
