"""The Voilà apps: their pages, template and server."""

START_VARIABLE = "HMWIDGETS_START"  # hands the command line's FILE and options to each kernel, as JSON
