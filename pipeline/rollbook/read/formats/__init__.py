"""Bytes -> Page, or -> Content where the format states its cells."""
