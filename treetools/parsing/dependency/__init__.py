"""Dependency parsers: linear models over hashed features, and their decoders."""
