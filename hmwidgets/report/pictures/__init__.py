"""What each figure shows, as scenes that bqplot and matplotlib both draw."""
