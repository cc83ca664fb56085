"""Run by `scripts/installs`. The files are named `check_*`, so that the suite leaves them out."""
