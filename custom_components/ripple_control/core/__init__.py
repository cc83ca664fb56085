"""The rules of ripple control, with no Home Assistant in them. Time and randomness are passed in."""
