"""Readers that turn files into the objects that a user can also build by hand."""
