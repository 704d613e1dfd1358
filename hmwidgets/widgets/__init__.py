"""The shared state, the parts that every widget is built from, and one file a widget."""
