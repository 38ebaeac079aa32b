name: Grade
on: [push, workflow_dispatch]
permissions:
  contents: read
jobs:
  grade:
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-go@v5
        with:
          go-version: "1.26"
      - name: Install Boneyard, its sandbox and the students' toolchains
        run: |
          go install github.com/boneyard/boneyard/cmd/boneyard@latest
          sudo apt-get update
          sudo apt-get install -y bubblewrap python3-grpcio python3-grpc-tools
      - run: boneyard grade submissions --rubric rubric.yaml
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: grades
          path: boneyard-grades
