"""Designs that look at the trials in stages: their budgets, their performance and their verdicts."""
