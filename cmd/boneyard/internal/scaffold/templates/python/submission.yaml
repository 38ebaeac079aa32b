# python3 needs the packages grpcio and grpcio-tools.
assignment: boneybank
build: [sh, -c, "python3 -m grpc_tools.protoc -Iproto --python_out=. --grpc_python_out=. proto/*.proto"]
run:
  boney: [python3, server.py, "{id}", "{config}"]
  bank: [python3, server.py, "{id}", "{config}"]
