"""From snippets of ink to words, each checked or doubted."""
