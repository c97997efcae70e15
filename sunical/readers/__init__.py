"""Readers for users' files: lists of places, skylines and TOML."""
