module Ual.Cli.Program

[<EntryPoint>]
let main (_: string array) : int = 2
