name: Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-24.04
    env:
      # A newer clippy has new lints, and another compiler gives other sizes.
      RUSTUP_TOOLCHAIN: 1.95.0
    steps:
      - uses: actions/checkout@v6
        with:
          # The tests compile each release's source.
          fetch-depth: 0
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --no-self-update --profile default --target wasm32-unknown-unknown
      - run: sudo apt-get update && sudo apt-get install --yes --no-install-recommends octave mesa-vulkan-drivers libvulkan1
      - run: cargo xtask test
      # This leaves the site that it has tested in dist/.
      - run: cargo xtask test release
      - uses: actions/upload-pages-artifact@v5
        with:
          path: dist

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
