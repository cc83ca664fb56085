"""What an installer asks: which channel is this, does the receiver keep to it, and does an emergency reach the load."""
