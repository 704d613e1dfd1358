"""What the lessons need beside the explorers."""
