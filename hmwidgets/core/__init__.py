"""The calculator: numpy and scipy.special only, pure functions and frozen results."""
