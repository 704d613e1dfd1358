"""The words that tables use, for those who guess and for those who doubt. It decides nothing."""
