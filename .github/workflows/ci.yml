# Not yet run on GitHub, and the project has never been built on Windows. .ci/run is the check that is in use.
name: CI

on: [push, pull_request]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  lint:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: dotnet tool restore && dotnet csharpier check .
      - run: npm ci && npm run lint
      - run: shellcheck .ci/*

  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: python -m pip install grpcio h5py matplotlib numpy pandas protobuf scipy
      - name: Point the page tests at Chrome
        if: runner.os == 'Windows'
        run: echo 'CHROMIUM=C:\Program Files\Google\Chrome\Application\chrome.exe' >> "$GITHUB_ENV"
      - run: dotnet build
      - name: Test, and list what skipped
        run: .ci/test && .ci/test --filter 'Category=Slow|Category=Browser|Category=Python|Category=Octave'
      - run: dotnet pack --output artifacts
