name: Boneyard
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version: "1.26"
      # For Python, also: pip install grpcio grpcio-tools
      - run: go install github.com/boneyard/boneyard/cmd/boneyard@latest
      - run: boneyard test --submission .
      - if: always()
        run: |
          cat boneyard-report/annotations.txt
          cat boneyard-report/summary.md >> "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: boneyard-report
          path: boneyard-report
