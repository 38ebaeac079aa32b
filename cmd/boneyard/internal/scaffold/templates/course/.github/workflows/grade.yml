name: Grade
on: [push, workflow_dispatch]
permissions:
  contents: read
jobs:
  grade:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26"
          cache: false
      - name: Install Boneyard, its sandbox and the students' toolchains
        run: |
          go install github.com/boneyard/boneyard/cmd/boneyard@latest
          sudo apt-get update
          sudo apt-get install -y bubblewrap python3-grpcio python3-grpc-tools python3-setuptools
      - name: Let the sandbox make its namespaces
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: boneyard doctor
      - run: boneyard grade submissions --rubric rubric.yaml --fetch
      - if: always()
        uses: actions/upload-artifact@v7
        with:
          name: grades
          path: boneyard-grades
