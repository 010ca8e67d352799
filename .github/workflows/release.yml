# Builds what a release hands out. It publishes nothing: see CONTRIBUTING.md.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      matrix:
        system: [ubuntu-22.04, ubuntu-22.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: The program and the C library
        run: |
          cargo build --release --locked --package roots-cli --package roots-c
          target/release/roots solve -p 'x^3 - x - 1'
          mkdir bundle dist
          cp README.md LICENSE-* crates/roots-c/include/proved_roots.h bundle
          find target/release -maxdepth 1 -type f \( -name roots -o -name roots.exe -o -name '*proved_roots.*' \) \
            ! -name '*.d' ! -name '*.rlib' -exec cp {} bundle \;
          tar -czf "dist/roots-$RUNNER_OS-$RUNNER_ARCH.tar.gz" -C bundle .
      - name: The wheel
        uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --manifest-path crates/roots-python/Cargo.toml --out dist --target-dir target-wheel
          manylinux: auto
      - run: pip install dist/*.whl && python -c 'import proved_roots as pr; assert list(pr.roots([1, -2])) == [2]'
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: dist

  sdist:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install maturin && maturin sdist --manifest-path crates/roots-python/Cargo.toml --out dist
      - run: pip install dist/*.tar.gz && python -c 'import proved_roots as pr; assert list(pr.roots([1, -2])) == [2]'
      - uses: actions/upload-artifact@v4
        with:
          name: sdist
          path: dist
