namespace Ual

open System
open System.IO
open System.Security.Cryptography
open System.Text
open Ual.Engine.Formats
open Ual

/// Writes a study's tables, report and pictures, unless they are up to date.
[<RequireQualifiedAccess>]
module internal Collation =
    /// In a larger study, drawing each case would take longer than solving it.
    [<Literal>]
    let private MostPictured = 200

    [<Literal>]
    let private StampFile = "collated.json"

    /// A digest of what the files show. A case solved again differs at least in its time.
    let private contents (results: Results<'Case>) : string =
        use hash = IncrementalHash.CreateHash HashAlgorithmName.SHA256
        let add (text: string) = hash.AppendData(Encoding.UTF8.GetBytes(text + "\n"))
        add $"{results.Name} {typeof<Cell>.Module.ModuleVersionId}"
        results.Provenance |> List.iter (snd >> add)

        for case in results.Cases do
            add (case.Hash + case.Reason + case.Message)
            case.Parameters @ case.Derived |> List.iter (fun (column, cell) -> add (column + "=" + cell.ToString()))

            match case.Summary with
            | Some summary -> add (NumberText.Format summary.Seconds)
            | None -> add (string case.Curve.Points.Length)

        Convert.ToHexStringLower(hash.GetHashAndReset())

    /// Tells a file that was deleted or edited from the one that was written.
    let private written (folder: string) : string =
        String.concat " " [
            for name in [ "results.csv"; "curves.csv"; "report.html" ] do
                let file = FileInfo(Path.Combine(folder, name))
                if file.Exists then $"{file.Length}@{file.LastWriteTimeUtc.Ticks}" else "-"
        ]

    let private drawPictures (cores: int) (results: Results<'Case>) : unit =
        let age (case: CaseResult<'Case>) (name: string) = File.GetLastWriteTimeUtc(Path.Combine(case.Folder, name))

        let isStale (case: CaseResult<'Case>) =
            case.Summary.IsSome && age case Picture.CurveFile < age case ResultFile.Name

        let queue =
            Collections.Concurrent.ConcurrentQueue(results.Cases |> List.distinctBy _.Hash |> List.filter isStale)

        let rec draw (stop: Threading.CancellationToken) =
            match queue.TryDequeue() with
            | true, case when not stop.IsCancellationRequested ->
                StudyFiles.writePictures case
                draw stop
            | _ -> ()

        Threads.run (min cores queue.Count) Threading.CancellationToken.None draw

    let update (cores: int) (results: Results<'Case>) : unit =
        let path, contents = Path.Combine(results.Folder, StampFile), contents results
        let stamp () = StoredFile.encode [ "contents", Json.text contents; "files", Json.text (written results.Folder) ]

        if StoredFile.tryBytes path <> Some(stamp ()) then
            if results.Cases.Length <= MostPictured then
                drawPictures cores results

            StudyFiles.write cores results
            StoredFile.write path (stamp ())
