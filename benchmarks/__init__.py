"""Each benchmark runs beside a baseline, in the same run. Run one with `.venv/bin/python -m benchmarks.NAME`."""
