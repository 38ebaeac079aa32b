assignment: surfstore
build: [python3, -m, grpc_tools.protoc, -I., --python_out=., --grpc_python_out=., surfstore.proto]
run:
  server: [python3, server.py, "{index}", "{config}"]
