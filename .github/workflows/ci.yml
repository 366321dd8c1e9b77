name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        node: ["20.19", "24"]
    # The committed firmware is what Debian 12's compiler makes. The tests of a full disk mount one.
    container:
      image: node:${{ matrix.node }}-bookworm
      options: --privileged --init
    steps:
      - uses: actions/checkout@v5
      - run: apt-get update && apt-get install --yes chromium procps
      - run: git config --global --add safe.directory '*' && CI=true NO_ENGINE=true bash .ci/run

  # A Windows runner's shell is elevated. Both fetch NATS from its own releases, and so check the pinned sums.
  systems:
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with: { node-version: 24 }
      - run: npm test -- collector/test/ports cli/test/settings
      - run: npm run test:slow -- test/cli/portable
      - if: runner.os == 'macOS'
        run: npm test -- cli/test/systems && npm run test:slow -- test/cli/lifecycle test/cli/environments

  # On the runner's own engine, and so with the pinned images themselves.
  containers:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with: { node-version: 24 }
      - run: npm run test:compose && npm run test:containers
