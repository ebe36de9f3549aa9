# A tag such as v1.2.3 makes a draft release, for a maintainer to publish. A run by hand only builds.
name: Release
on:
  push:
    tags: ["v[0-9]*"]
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
          - { runner: ubuntu-24.04, platform: linux-x64, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, platform: linux-arm64, target: aarch64-unknown-linux-gnu }
          # GitHub is retiring its Intel Macs, so this one is cross-compiled, and tried under Rosetta.
          - { runner: macos-26, platform: darwin-x64, target: x86_64-apple-darwin, emulator: arch -x86_64 }
          - { runner: macos-26, platform: darwin-arm64, target: aarch64-apple-darwin }
          - { runner: windows-2025, platform: win32-x64, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    env:
      # So that the program needs no Visual C++ runtime beside it.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - name: Hold the tag to the version
        if: github.ref_type == 'tag'
        run: |
          grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
          grep -F "\"version\": \"${GITHUB_REF_NAME#v}\"" editors/vscode/package.json
      - uses: actions/setup-python@v6
        with: { python-version: "3.13" }
      - uses: actions/setup-node@v6
        with: { node-version: 24, package-manager-cache: false }

      # On Linux it builds in a container with glibc 2.28, the oldest that VS Code runs on.
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          args: --release --strip --out dist
          manylinux: "2_28"
          rust-toolchain: stable
      - name: Make the archive
        run: |
          mkdir release
          cp dist/*.whl release
          python packaging/archive.py --target ${{ matrix.target }} release/*.whl
      - name: Install the wheel and try it
        run: |
          ${{ matrix.emulator }} python -m pip install --no-index release/*.whl
          packaging/smoke "$(command -v treelens)"
      - name: Pack the VS Code extension
        working-directory: editors/vscode
        env:
          VSIX_TARGET: ${{ matrix.platform }}
        run: |
          npm ci --ignore-scripts
          TREELENS=$(python -c 'import shutil; print(shutil.which("treelens"))') npm run package
          mv treelens.vsix "../../release/treelens-$VSIX_TARGET.vsix"
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.platform }}
          path: release
          if-no-files-found: error

  draft:
    if: github.event_name == 'push'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with: { path: release, merge-multiple: true }
      - working-directory: release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum treelens-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes treelens-* SHA256SUMS
