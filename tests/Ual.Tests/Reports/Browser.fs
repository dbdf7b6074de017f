/// Opens a page in Chromium, without a network.
module Ual.Tests.Browser

open System
open System.IO
open System.Text.RegularExpressions

let private tools =
    """
    const $ = selector => document.querySelector(selector), $$ = selector => [...document.querySelectorAll(selector)];
    const seen = [], see = value => seen.push(String(value));
    const pause = time => new Promise(done => setTimeout(done, time));
    """

let private chromium (folder: Scratch) (arguments: string list) =
    Commands.succeed (Commands.onPath [ "chromium"; "chromium-browser"; "google-chrome" ]) [
        yield! [ "--headless"; "--disable-gpu"; "--no-first-run"; "--virtual-time-budget=60000" ]
        yield! [ "--disable-background-networking"; "--disable-component-update"; "--disable-sync"; "--disable-quic" ]
        "--host-resolver-rules=MAP * ~NOTFOUND"
        "--user-data-dir=" + folder.File "profile"
        if Environment.IsPrivilegedProcess then
            "--no-sandbox"
        yield! arguments
    ]

/// Runs a script on a page of the folder, whose name may end in a fragment, and gives what the script saw.
let browseAt (size: string) (folder: Scratch) (page: string) (script: string) =
    let name, fragment = page.Split('#')[0], page.Substring(page.Split('#').[0].Length)
    let finish = "document.documentElement.textContent = 'SEEN:' + seen.map(encodeURIComponent).join('/');"

    let probe =
        $"<script>(async () => {{ {tools} try {{ {script} }} catch (error) {{ see(error.stack); }} {finish} }})();</script>"

    File.WriteAllText(folder.File "probe.html", File.ReadAllText(folder.File name) + probe)

    let shown =
        chromium folder [ "--window-size=" + size; "--dump-dom"; Uri(folder.File "probe.html").AbsoluteUri + fragment ]

    Regex.Match(shown, "SEEN:([^<]*)</html>").Groups[1].Value.Split '/'
    |> Array.map Uri.UnescapeDataString
    |> List.ofArray

/// How many sheets a page takes when it is printed.
let sheets (folder: Scratch) (page: string) =
    chromium folder [ "--print-to-pdf=" + folder.File "printed.pdf"; Uri(folder.File page).AbsoluteUri ] |> ignore
    Regex.Count(File.ReadAllText(folder.File "printed.pdf"), @"/Type\s*/Page\b")
