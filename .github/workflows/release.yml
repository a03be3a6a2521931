name: Release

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
      fail-fast: false
      matrix:
        include:
          # The oldest Ubuntu, so that the binary runs with older C libraries.
          - { os: ubuntu-22.04, name: linux-x86_64 }
          - { os: ubuntu-22.04-arm, name: linux-aarch64 }
          - { os: macos-15, name: macos-aarch64 }
          - { os: macos-15-intel, name: macos-x86_64 }
          - { os: windows-2025, name: windows-x86_64, suffix: .exe }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup update stable

      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          args: --release --out dist --target-dir target-wheel
          manylinux: "2_28"

      - name: Build the archive
        env:
          FOLDER: passus-${{ matrix.name }}
          BINARY: passus${{ matrix.suffix }}
        run: |
          cargo build --release --locked
          mkdir -p "$FOLDER/completions" archives
          cp -R "target/release/$BINARY" README.md LICENSE-* docs "$FOLDER"
          "$FOLDER/$BINARY" man --out "$FOLDER/man"
          for shell in bash zsh fish powershell elvish; do
            "$FOLDER/$BINARY" completions "$shell" > "$FOLDER/completions/passus.$shell"
          done
          tar -czf "archives/$FOLDER.tar.gz" "$FOLDER"

      - name: Run an example with both, to the same bytes
        run: |
          pip install dist/*.whl
          target/release/passus new office --out office.json
          target/release/passus run office.json --out runs/binary
          python -m passus run office.json --out runs/wheel
          cmp runs/binary/trajectories.parquet runs/wheel/trajectories.parquet

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: |
            archives/*
            dist/*

  release:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --draft --repo "$GITHUB_REPOSITORY" archives/* dist/*
        env:
          GH_TOKEN: ${{ github.token }}
