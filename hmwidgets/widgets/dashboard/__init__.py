"""The page that joins them: ways in, the verdict, the table editor and the explorers."""
