name: book

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest # its image has Chrome, which the browser test uses
    timeout-minutes: 60
    strategy:
      matrix:
        python: ["3.11", "3.13"] # the pins give them different versions of NumPy and SciPy
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - run: .ci/run
      - uses: actions/upload-pages-artifact@v3
        if: matrix.python == '3.11'
        with:
          path: _build/html

  # These take the README's steps for a machine without make.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
          cache: pip
      - run: python -m pip install -r requirements.txt -e .
      - run: fishbook new stock-reduction "my stock"
      - run: fishbook run "my stock"
      - run: fishbook build
      - run: pytest --nbval --nbval-current-env -n 2 --dist loadscope
        env:
          PYTHONUTF8: "1" # the tests write their own small files in the default encoding

  publish:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
