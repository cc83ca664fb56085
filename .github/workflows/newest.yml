# Apart from CI, as a release of Home Assistant can fail it with no change here.
name: Newest Home Assistant

on:
  schedule:
    - cron: "17 18 * * 4"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  installs:
    name: Installs
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: scripts/installs -k newest
