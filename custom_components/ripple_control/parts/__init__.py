"""What runs for a site's loads, sources, lights and meter rules. A channel or a tariff has only settings."""
