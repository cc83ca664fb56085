"""The service level and the cold-water answer, kept current for a site."""
