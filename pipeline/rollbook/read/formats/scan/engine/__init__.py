"""The recognition network: where its model comes from, and how it is run."""
