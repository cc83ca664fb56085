"""Sound, from files and from live inputs."""
