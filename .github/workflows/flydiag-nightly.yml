# Measures the default branch every night, keeps the results on the branch flydiag-history, and publishes the pages.
# 'flydiag init --github' wrote this file.
name: flydiag nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

concurrency: flydiag-nightly

jobs:
  measure:
    if: github.event_name == 'schedule' || github.ref_name == github.event.repository.default_branch
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # The baseline is an earlier commit, and the results so far are on another branch.
          persist-credentials: false
      - uses: actions/setup-dotnet@v6
        with:
          dotnet-version: 10.0.x
          global-json-file: global.json
      - name: Restore the history
        run: |
          mkdir -p "$RUNNER_TEMP/reports"
          if git rev-parse --quiet --verify origin/flydiag-history; then
            git archive origin/flydiag-history | tar -x -C "$RUNNER_TEMP/reports"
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
    # A night that found a regression is the one most worth keeping.
    if: always() && needs.measure.result != 'skipped'
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - uses: actions/setup-dotnet@v6
        with:
          dotnet-version: 10.0.x
      - name: Restore the history
        run: |
          mkdir -p "$RUNNER_TEMP/reports"
          if git rev-parse --quiet --verify origin/flydiag-history; then
            git archive origin/flydiag-history | tar -x -C "$RUNNER_TEMP/reports"
          fi
      - uses: actions/download-artifact@v8
        with:
          pattern: shard-*
          merge-multiple: true
          path: ${{ runner.temp }}/reports
      - name: Store the runs and the baselines
        env:
          GIT_INDEX_FILE: ${{ runner.temp }}/history-index
        run: |
          git --work-tree="$RUNNER_TEMP/reports" add --all --force -- . ':!comparisons' ':!profiles'
          parent=$(git rev-parse --quiet --verify origin/flydiag-history) || true
          commit=$(git -c user.name=flydiag -c user.email=flydiag@users.noreply.github.com \
            commit-tree "$(git write-tree)" ${parent:+-p "$parent"} -m "Measure $GITHUB_SHA")
          git push origin "$commit:refs/heads/flydiag-history"
      - name: Draw the pages
        run: ./run-bench.sh report --reports "$RUNNER_TEMP/reports"
      - uses: actions/upload-pages-artifact@v4
        with:
          path: ${{ runner.temp }}/reports

  publish:
    needs: keep
    if: always() && needs.keep.result == 'success'
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v4
