"""The user's folder: its paths, and the TOML files in raw/."""
