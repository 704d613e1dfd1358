"""What every widget is made of: the state, a view, its panel, charts, controls and traits."""
