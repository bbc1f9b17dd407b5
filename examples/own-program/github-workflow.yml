# Gates a heuristic on GitHub Actions. Copy this file to .github/workflows/, set the repository
# variables DAPBENCH_GIT and DAPBENCH_COMMIT to where dapbench's source is and which commit to use,
# and commit gate.toml and baseline.json beside your heuristic.
name: gate
on: [push, pull_request]
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-24.04
    env:
      DAPBENCH_GIT: ${{ vars.DAPBENCH_GIT }}
      DAPBENCH_COMMIT: ${{ vars.DAPBENCH_COMMIT }}
    steps:
      - uses: actions/checkout@v4
      - name: Install CBC
        run: sudo apt-get update && sudo apt-get install -y coinor-libcbc-dev pkg-config
      - id: cache
        uses: actions/cache/restore@v4
        with:
          path: ~/.cargo/bin/dapbench
          key: dapbench-${{ vars.DAPBENCH_COMMIT }}
      - name: Build the smallest dapbench
        if: steps.cache.outputs.cache-hit != 'true'
        run: |
          rustup toolchain install 1.95 --profile minimal
          cargo +1.95 install dapbench --locked --no-default-features --features cbc \
            --git "$DAPBENCH_GIT" --rev "$DAPBENCH_COMMIT"
      # Saved now, so that a failing check does not cost the next run a build.
      - if: steps.cache.outputs.cache-hit != 'true'
        uses: actions/cache/save@v4
        with:
          path: ~/.cargo/bin/dapbench
          key: dapbench-${{ vars.DAPBENCH_COMMIT }}
      - name: Check
        run: dapbench check gate.toml --baseline baseline.json --junit check.xml --jobs 2
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: findings
          path: check.xml
