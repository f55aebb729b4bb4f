"""The command language and the Session that runs it."""
