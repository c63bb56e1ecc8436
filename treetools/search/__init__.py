"""Tregex patterns: their language, and the matching of them against sentences."""
