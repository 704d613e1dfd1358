"""One widget a question."""
