      - uses: actions/cache@v5
        with:
          key: flydiag-@COMMIT@
          path: ${{ runner.temp }}/flydiag
      - name: Install flydiag
        env:
          SOURCE: @SOURCE@
          COMMIT: "@COMMIT@"
        run: |
          if [[ ! -x $RUNNER_TEMP/flydiag/flydiag ]]; then
            git init --quiet "$RUNNER_TEMP/flydiag-source"
            cd "$RUNNER_TEMP/flydiag-source"
            git fetch --quiet --depth 1 -- "$SOURCE" "$COMMIT"
            git checkout --quiet FETCH_HEAD
            dotnet publish src/FlyDiag.Cli --output "$RUNNER_TEMP/flydiag" --nologo -v quiet -p:RunAnalyzers=false
          fi
          echo "$RUNNER_TEMP/flydiag" >>"$GITHUB_PATH"
