"""Results out: number formats, sentences, tables, pictures and the report."""
