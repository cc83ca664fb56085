"""A ripple receiver in software: samples of the mains in, commands and telegrams out.

Its modules need NumPy, so this one imports none of them.
"""
