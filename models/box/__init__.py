"""A steel or composite box girder."""
