name: CI

on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: |
            3.13
            3.11
      # Debian's Blender is installed into a root of its own, which takes root.
      - run: sudo env "PATH=$PATH" .ci/run

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-14, windows-2022]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install "bpy==4.5.*" "numpy<2" pytest hypothesis pillow .
      - run: python -m pytest tests/core tests/blender/test_opening.py tests/blender/test_sky_kinds.py
      # GitHub's Windows machines have no OpenGL that Blender takes.
      - if: runner.os == 'macOS'
        run: cubemap-studio check
