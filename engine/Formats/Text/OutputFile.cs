namespace Ual.Engine.Formats;

/// <summary>Writes files whole or not at all, and says plainly why one could not be written.</summary>
internal static class OutputFile
{
    private const string TemporarySuffix = ".tmp";

    // ENOSPC, EDQUOT on Linux and on macOS, and Windows' ERROR_DISK_FULL and ERROR_HANDLE_DISK_FULL.
    private static readonly int[] DiskFull = [28, 122, 69, unchecked((int)0x80070070), unchecked((int)0x80070027)];

    public static void CreateFolder(string folder) => Guard(folder, () => Directory.CreateDirectory(folder));

    public static void Write(string path, byte[] bytes, bool durable = false) =>
        Write(path, stream => stream.Write(bytes), durable);

    /// <summary>
    /// Writes under another name and then renames. <paramref name="durable"/> waits for the disk, to outlast a power
    /// cut.
    /// </summary>
    public static void Write(string path, Action<Stream> content, bool durable = false) => Guard(path, () =>
        {
            string temporary = $"{path}.{Random.Shared.Next():x8}{TemporarySuffix}";
            try
            {
                using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Read, 0))
                {
                    content(stream);
                    stream.Flush(durable);
                }

                Rename(temporary, path);
            }
            catch (Exception) when (File.Exists(temporary))
            {
                File.Delete(temporary);
                throw;
            }
        });

    /// <summary>
    /// The name that a temporary file, left by a process that died, was going to take; null for any other file.
    /// </summary>
    public static string? TargetOf(string name) =>
        name.EndsWith(TemporarySuffix, StringComparison.Ordinal)
            ? Path.GetFileNameWithoutExtension(name[..^TemporarySuffix.Length])
            : null;

    /// <summary>
    /// Turns a failure to write into an <see cref="IOException"/> that names the file, the cause and the way on.
    /// </summary>
    public static void Guard(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception error)
            when (error
                    is IOException
                        or UnauthorizedAccessException
                        or ArgumentOutOfRangeException { ParamName: "value" }
            )
        {
            // The last of these is how .NET reports a file that has outgrown the system's limit.
            throw new IOException(
                error is ArgumentOutOfRangeException || DiskFull.Contains(error.HResult)
                    ? $"Cannot write {path}: the disk is full, or a quota is used up. "
                        + "Free some space and run the same command to carry on."
                    : $"Cannot write {path}: {error.Message}",
                error
            );
        }
    }

    private static void Rename(string temporary, string path)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                File.Move(temporary, path, overwrite: true);
                return;
            }
            catch (Exception error)
                when (OperatingSystem.IsWindows() && attempt < 10 && error is IOException or UnauthorizedAccessException
                )
            {
                // Windows refuses while a viewer or a virus scanner has either file open.
                Thread.Sleep(20 * attempt);
            }
        }
    }
}
