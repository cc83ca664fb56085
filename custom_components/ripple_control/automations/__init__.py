"""What the triggers, the conditions and the blueprints stand on."""
