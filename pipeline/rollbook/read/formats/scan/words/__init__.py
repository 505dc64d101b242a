"""From snippets of ink to words, each borne out by its witnesses or doubted."""
