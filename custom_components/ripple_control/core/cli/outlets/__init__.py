"""Where `listen` sends its lines."""
