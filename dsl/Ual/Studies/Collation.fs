namespace Ual

open System
open System.IO
open System.Security.Cryptography
open System.Text
open System.Threading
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

    let private tables = [ "results.csv"; "curves.csv"; "report.html" ]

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
            for name in tables do
                let file = FileInfo(Path.Combine(folder, name))
                if file.Exists then $"{file.Length}@{file.LastWriteTimeUtc.Ticks}" else "-"
        ]

    let private drawPictures (cores: int) (cancel: CancellationToken) (results: Results<'Case>) : unit =
        let draw (case: CaseResult<'Case>) =
            let time (name: string) = File.GetLastWriteTimeUtc(Path.Combine(case.Folder, name))

            if
                case.Summary.IsSome
                && time Picture.CurveFile < time ResultFile.Name
                && not cancel.IsCancellationRequested
            then
                StudyFiles.writePictures case

        results.Cases |> List.distinctBy _.Hash |> Array.ofList |> Threads.map cores draw |> ignore

    /// Removes the drafts of tables that a killed run left. A recent one may be that of a live run.
    let private removeDrafts (folder: string) : unit =
        for name in tables do
            for draft in DirectoryInfo(folder).GetFiles $"{name}.*.tmp" do
                if DateTime.UtcNow - draft.LastWriteTimeUtc > TimeSpan.FromHours 1.0 then
                    draft.Delete()

    /// An interrupt leaves the pictures to the next run.
    let update (cores: int) (cancel: CancellationToken) (results: Results<'Case>) : unit =
        let path, contents = Path.Combine(results.Folder, StampFile), contents results
        let stamp () = StoredFile.encodeTexts [ "contents", contents; "files", (written results.Folder) ]

        if results.Cases.Length <= MostPictured then
            drawPictures cores cancel results

        if StoredFile.tryBytes path <> Some(stamp ()) then
            removeDrafts results.Folder
            StudyFiles.write cores results
            StoredFile.write path (stamp ())
