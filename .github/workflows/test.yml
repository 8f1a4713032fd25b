# Untried: this workflow has never run. .ci/run is what is known to pass, on Debian 12.
name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        node: [24]
        include:
          - { os: ubuntu-latest, node: '20.19' }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: npm ci
      - run: npm run lint
      - run: npm run typecheck
      # The tests of crashes use Linux's signals and /proc. Elsewhere, the tutorial stands for the service.
      - if: runner.os == 'Linux'
        run: npm test
      - if: runner.os != 'Linux'
        run: npm test -- test/grid/ test/formats/ test/simulation/ test/search/ test/criteria/ test/cli/tutorial
