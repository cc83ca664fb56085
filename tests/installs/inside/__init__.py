"""What runs inside the environments that are checked."""
