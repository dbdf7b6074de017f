/// Debian's meshio, as an independent reader.
module Ual.Tests.Meshio

open System.IO
open System.Text.Json
open Expecto

let private python = "/usr/bin/python3"

/// Runs a Python program that prints one JSON value last. The test is skipped where meshio is absent.
let evaluate (program: string) (arguments: string list) =
    if not (File.Exists python) then
        skiptest "Python is not installed"

    match
        Commands.run python ([ "-c"; "import json, sys\nimport meshio\nimport numpy as np\n" + program ] @ arguments)
    with
    | 0, output, _ -> JsonDocument.Parse(Array.last (output.Trim().Split '\n')).RootElement
    | _, _, errors when errors.Contains "ModuleNotFoundError" -> skiptest "meshio is not installed"
    | _, _, errors -> failtest errors

let numbers (json: JsonElement) (key: string) = [|
    for value in json.GetProperty(key).EnumerateArray() -> value.GetDouble()
|]
