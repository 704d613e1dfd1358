"""Kernels as forks of one warm process, which share its libraries and start in a fraction of the time."""
