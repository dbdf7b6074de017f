using System.Text;
using System.Text.Unicode;

namespace Ual.Engine.Formats;

/// <summary>
/// Reads text however it was saved: UTF-8, Windows-1252, or UTF-16 and UTF-32 with their byte order mark.
/// </summary>
internal static class TextFile
{
    /// <summary>The size of the largest file that is read.</summary>
    public const int MaxBytes = 1_000_000_000;

    // Parsing holds the bytes, the text and what is built from it.
    private const int MemoryPerByte = 5;

    /// <summary>The text of a file, without its byte order mark. Line ends are left as they are.</summary>
    /// <exception cref="InputException">The file is missing, unreadable, too large or not text.</exception>
    public static string Read(string path) => Decode(ReadBytes(path), path);

    internal static byte[] ReadBytes(string path, int limit = MaxBytes)
    {
        try
        {
            // Sharing lets a file be read while a spreadsheet or a running solve has it open.
            using var stream = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete,
                0
            );
            byte[] bytes = new byte[CheckedLength(path, stream.Length, limit)];
            int count = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            return count == bytes.Length ? bytes : bytes[..count];
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            throw new InputException(
                Directory.Exists(path) ? $"{path}: this is a folder. Name a file."
                : File.Exists(path) ? $"{path}: cannot be read. {error.Message}"
                : $"{path}: no such file. Check its name and folder."
            );
        }
    }

    internal static string Decode(byte[] bytes, string path)
    {
        var unmarked = Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252);
        using var reader = new StreamReader(new MemoryStream(bytes), unmarked, detectEncodingFromByteOrderMarks: true);
        string text = reader.ReadToEnd();

        // DOS editors end a file with Ctrl-Z.
        var content = text.AsSpan().TrimStart('\uFEFF').TrimEnd('\u001A');
        return content.Contains('\0')
                ? throw new InputException(
                    $"{path}: this is not a text file, or is UTF-16 without a byte order mark. "
                        + "Save it as UTF-8, unpacked."
                )
            : content.Length == text.Length ? text
            : content.ToString();
    }

    /// <summary>
    /// A file that another names, which may have been written on a system with backslashes and no letter case.
    /// </summary>
    internal static string? Beside(string namingFile, string name)
    {
        string folder = Path.GetDirectoryName(namingFile) ?? "",
            path = Path.Combine(folder, name.Replace('\\', '/'));
        if (File.Exists(path))
        {
            return path;
        }

        string parent = Path.GetDirectoryName(path) is { Length: > 0 } given ? given : ".";
        string[] matches = Directory.Exists(parent)
            ? Array.FindAll(Directory.GetFiles(parent), file =>
                Spelling.Same(Path.GetFileName(file), Path.GetFileName(path))
            )
            : [];
        return matches.Length == 1 ? matches[0] : null;
    }

    private static int CheckedLength(string path, long length, int limit) =>
        length > limit
            ? throw new InputException($"{path}: its {length} bytes are beyond the limit of {limit} for such a file.")
        : length > 1 << 20 && length * MemoryPerByte > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes
            ? throw new InputException(
                $"{path}: reading it needs about {(length * MemoryPerByte) >> 20} MB, more memory than is available."
            )
        : (int)length;
}
