"""From pixels to rules and snippets of ink. Nothing here knows a character."""
