# Measures main every night on four machines, and keeps the results on the branch flydiag-history.
name: nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

concurrency: nightly

env:
  HISTORY: flydiag-history

jobs:
  measure:
    runs-on: ubuntu-latest
    permissions:
      contents: read
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # The baseline is an earlier commit. A shallow clone works too, and fetches it later.
      - uses: actions/setup-dotnet@v6
        with:
          dotnet-version: 10.0.x
      - name: Restore the history
        run: |
          mkdir -p "$RUNNER_TEMP/reports"
          if git rev-parse --quiet --verify "origin/$HISTORY"; then
            git archive "origin/$HISTORY" | tar -x -C "$RUNNER_TEMP/reports"
          fi
      - name: Measure against the baseline
        run: >-
          ./run-bench.sh nightly --shard ${{ matrix.shard }}/${{ strategy.job-total }} --gate work,first_work
          --reports "$RUNNER_TEMP/reports" --markdown "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: shard-${{ matrix.shard }}
          path: |
            ${{ runner.temp }}/reports/runs
            ${{ runner.temp }}/reports/rulings
            ${{ runner.temp }}/reports/comparisons
            ${{ runner.temp }}/reports/profiles

  keep:
    needs: measure
    if: always() # A night that found a regression is the one most worth keeping.
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-dotnet@v6
        with:
          dotnet-version: 10.0.x
      - name: Check out the history
        run: |
          if git fetch --depth 1 origin "$HISTORY"; then
            git worktree add -B "$HISTORY" "$RUNNER_TEMP/reports" FETCH_HEAD
          else
            git worktree add --orphan -b "$HISTORY" "$RUNNER_TEMP/reports"
          fi
      - uses: actions/download-artifact@v8
        with:
          pattern: shard-*
          merge-multiple: true
          path: ${{ runner.temp }}/reports
      - name: Store the runs, and the rulings with the baselines
        working-directory: ${{ runner.temp }}/reports
        run: |
          git add --all -- . ':!comparisons' ':!profiles'
          git -c user.name=flydiag -c user.email=flydiag@users.noreply.github.com \
            commit --allow-empty -m "Measure $GITHUB_SHA"
          git -C "$GITHUB_WORKSPACE" push origin "$HISTORY" # The credentials are the checkout's.
      - run: ./run-bench.sh report --reports "$RUNNER_TEMP/reports"
      - uses: actions/upload-artifact@v7
        with:
          name: report
          path: ${{ runner.temp }}/reports
