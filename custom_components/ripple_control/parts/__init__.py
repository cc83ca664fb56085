"""A site's running parts, one for each load and source. A channel has settings, but nothing to run."""
