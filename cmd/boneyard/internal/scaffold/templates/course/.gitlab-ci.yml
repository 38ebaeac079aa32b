# The sandbox needs a runner that allows user namespaces.
grade:
  image: golang:1.26-bookworm
  script:
    - apt-get update && apt-get install -y bubblewrap python3-grpcio python3-grpc-tools python3-setuptools
    - go install github.com/boneyard/boneyard/cmd/boneyard@latest
    - boneyard grade submissions --rubric rubric.yaml --fetch
  artifacts:
    when: always
    paths: [boneyard-grades]
    reports:
      junit: boneyard-grades/junit.xml
