# Compares a pull request with the branch that it would be merged into.
name: pull request

# Never pull_request_target: a comparison builds and runs the pull request's code.
on: pull_request

permissions:
  contents: read

jobs:
  compare:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 2 # HEAD is the trial merge, and its first parent the target branch.
          persist-credentials: false
      - uses: actions/setup-dotnet@v6
        with:
          dotnet-version: 10.0.x
      - run: ./run-bench.sh compare HEAD^ HEAD --gate work,first_work --budget 900 --markdown "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: comparison
          path: reports/comparisons
