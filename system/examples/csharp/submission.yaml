assignment: boneybank
build: [dotnet, build, --configuration, Release, --output, out]
run:
  boney: [dotnet, out/Server.dll, "{id}", "{config}"]
  bank: [dotnet, out/Server.dll, "{id}", "{config}"]
