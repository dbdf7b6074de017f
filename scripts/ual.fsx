// References the library as built in this repository, for editors and for plain `dotnet fsi`.
// Build it first: dotnet build dsl/Ual.Cli -c Release. Under `ual run`, the tool supplies its own assemblies.
#if !UAL_RUN
#I "../dsl/Ual.Cli/bin/Release/net10.0"
#r "Ual.Engine.dll"
#r "Ual.Dsl.dll"
#r "MathNet.Numerics.dll"
#r "OxyPlot.dll"
#endif

Ual.Script.start ()
