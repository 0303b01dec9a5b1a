# For GitHub Actions. Set the repository's variables QUINTET_GIT and QUINTET_REVISION to the URL
# of Quintet's repository and the commit to use.
name: analysis
on: [push, pull_request]

jobs:
  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - name: Install LLVM and a linker
        run: |
          sudo apt-get update
          sudo apt-get install --yes llvm-19-dev lld-19 g++ zlib1g-dev libzstd-dev
      - uses: actions/cache@v4
        id: compiler
        with:
          path: ~/.cargo/bin/quintet
          key: quintet-ubuntu-24.04-${{ vars.QUINTET_REVISION }}
      - name: Install Quintet
        if: steps.compiler.outputs.cache-hit != 'true'
        run: |
          rustup update stable
          cargo install --locked --git "${{ vars.QUINTET_GIT }}" --rev "${{ vars.QUINTET_REVISION }}"
      - run: make check test all
      # Timings from another machine say little, so the baseline is measured here too.
      - name: Compare the speed with the base branch
        if: github.event_name == 'pull_request'
        run: |
          git checkout --quiet "${{ github.event.pull_request.base.sha }}"
          make baseline
          git checkout --quiet -
          make bench THRESHOLD=25
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: analysis
          path: |
            build/report
            build/tests.xml
