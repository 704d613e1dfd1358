"""A picture as a link, or as a page that needs no server."""
