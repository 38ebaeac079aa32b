assignment: boneybank
build: [dotnet, build, --configuration, Release, --output, out]
run:
  boney: [dotnet, out/BoneyBank.dll, "{id}", "{config}"]
  bank: [dotnet, out/BoneyBank.dll, "{id}", "{config}"]
