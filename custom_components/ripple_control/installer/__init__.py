"""The installer's tools: recorded history, the running of a commissioning test, its reports, and their words."""
