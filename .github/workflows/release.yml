# Valid by GitHub's schema, but untried: it has never run there.
name: Installer

on:
  release:
    types: [published]

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
          micromamba-binary-path: ${{ runner.temp }}/bin/micromamba
      - name: Build riskxl-setup.exe
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends nsis
          python -m pip install uv
          PATH="$RUNNER_TEMP/bin:$PATH" uv run packaging/build.py
      - uses: actions/upload-artifact@v4
        with:
          name: installer
          path: dist/riskxl-setup.exe

  publish:
    needs: build
    runs-on: windows-latest
    timeout-minutes: 30
    permissions:
      contents: write
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/download-artifact@v4
        with:
          name: installer
          path: dist
      - name: Test it on Windows
        env:
          RISKXL_INSTALLER: ${{ github.workspace }}\dist\riskxl-setup.exe
        run: python -m pip install ".[test]" && python -m pytest tests/windows/test_installer.py
      - name: Add it to the release
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release upload "$GITHUB_REF_NAME" dist/riskxl-setup.exe --clobber
