      - name: Restore the history
        run: |
          mkdir -p "$RUNNER_TEMP/reports"
          if git rev-parse --quiet --verify origin/@HISTORY@; then
            git archive origin/@HISTORY@ | tar -x -C "$RUNNER_TEMP/reports"
          fi
