name: CI

on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: |
            3.13
            3.11
      # Debian's Blender is installed into a root of its own, which takes root.
      - run: sudo env "PATH=$PATH" .ci/run
