"""Tables in: decode, find the columns, parse the cells and make Trials."""
