"""The parts that a widget is made of."""
