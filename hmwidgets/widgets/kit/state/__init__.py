"""What the user said, and the only code that changes it."""
