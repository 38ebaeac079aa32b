assignment: dadkvs
build: [python3, -m, grpc_tools.protoc, -I., --python_out=., --grpc_python_out=., dadkvs.proto]
run:
  server: [python3, server.py, "{base_port}", "{id}"]
