# Compares a pull request with the branch that it would be merged into. 'flydiag init --github' wrote this file.
name: flydiag pull request

# This must never be pull_request_target, since a comparison builds and runs the pull request's code.
on:
  pull_request:
    types: [opened, synchronize, reopened, labeled, unlabeled]

permissions:
  contents: read

concurrency:
  group: flydiag-${{ github.ref }}
  cancel-in-progress: true

jobs:
  compare:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 2 # HEAD is the trial merge, and its first parent is the target branch.
          persist-credentials: false
      - uses: actions/setup-dotnet@v6
        with:
          dotnet-version: 10.0.x
          global-json-file: global.json
      - name: Compare with the target branch
        env:
          IS_ACCEPTED: ${{ contains(github.event.pull_request.labels.*.name, 'accept-slowdown') }}
        run: |
          status=0
          ./run-bench.sh compare HEAD^ HEAD --measure work --budget 900 \
            --reports "$RUNNER_TEMP/reports" --markdown "$GITHUB_STEP_SUMMARY" || status=$?
          if [[ $status == 1 && $IS_ACCEPTED == true ]] && ! grep -qF '| failed |' "$GITHUB_STEP_SUMMARY"; then
            echo "The label accept-slowdown accepts this slowdown." >>"$GITHUB_STEP_SUMMARY"
            exit 0
          fi
          if [[ $status == 1 ]]; then
            echo "If the slowdown is deliberate, give the pull request the label accept-slowdown." >>"$GITHUB_STEP_SUMMARY"
          fi
          exit "$status"
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: comparison
          path: ${{ runner.temp }}/reports/comparisons
