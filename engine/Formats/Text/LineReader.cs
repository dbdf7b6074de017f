namespace Ual.Engine.Formats;

/// <summary>Walks a text line by line and word by word, past blank lines, and knows where it is for messages.</summary>
/// <param name="path">The file's name.</param>
/// <param name="text">Its text.</param>
/// <param name="commentMarks">Characters that start a comment, at the start of a line or after a blank.</param>
internal sealed class LineReader(string path, string text, string commentMarks = "")
{
    private int line,
        cursor,
        end;

    /// <summary>Where in the text the next line starts.</summary>
    public int NextStart { get; set; }

    /// <summary>Set where binary data has made line numbers meaningless.</summary>
    public bool Unnumbered { get; set; }

    public Location Here => new(path, Unnumbered ? 0 : line);

    /// <summary>What is left of the current line, without blanks around it.</summary>
    public ReadOnlySpan<char> Rest => text.AsSpan(cursor, end - cursor).Trim();

    public bool HasWord
    {
        get
        {
            while (cursor < end && char.IsWhiteSpace(text[cursor]))
            {
                cursor++;
            }

            return cursor < end;
        }
    }

    /// <summary>Moves to the next line that holds something; false at the end of the text.</summary>
    public bool NextLine()
    {
        while (NextStart < text.Length)
        {
            int length = text.AsSpan(NextStart).IndexOfAny('\r', '\n');
            (cursor, end) = (NextStart, length < 0 ? text.Length : NextStart + length);
            NextStart = Math.Min(text.Length, end + (text.AsSpan(end) is ['\r', '\n', ..] ? 2 : 1));
            line++;
            DropComment();
            if (!Rest.IsEmpty)
            {
                return true;
            }
        }

        cursor = end;
        return false;
    }

    /// <summary>The line that <see cref="NextLine"/> would move to; empty at the end of the text.</summary>
    public ReadOnlySpan<char> PeekLine()
    {
        var ahead = (LineReader)MemberwiseClone();
        return ahead.NextLine() ? ahead.Rest : [];
    }

    /// <summary>The next word of the line; empty at its end.</summary>
    public ReadOnlySpan<char> Word()
    {
        int start = HasWord ? cursor : end;
        while (cursor < end && !char.IsWhiteSpace(text[cursor]))
        {
            cursor++;
        }

        return text.AsSpan(start, cursor - start);
    }

    /// <summary>The line up to its next comma, without blanks around it.</summary>
    public ReadOnlySpan<char> Field()
    {
        var rest = text.AsSpan(cursor, end - cursor);
        int comma = rest.IndexOf(',');
        cursor = comma < 0 ? end : cursor + comma + 1;
        return (comma < 0 ? rest : rest[..comma]).Trim();
    }

    /// <summary>Reads all that is left of the line.</summary>
    public ReadOnlySpan<char> TakeRest()
    {
        var rest = Rest;
        cursor = end;
        return rest;
    }

    public double Number(string what) => Here.Number(what, Word());

    public int Whole(string what, int least = 0) => Here.Whole(what, Word(), least);

    /// <summary>Refuses anything more on the line, which should have held <paramref name="expected"/>.</summary>
    public void EndLine(string expected)
    {
        if (HasWord)
        {
            throw Here.Error($"this line should hold {expected}, but goes on with {Spelling.Quote(Rest)}.");
        }
    }

    private void DropComment()
    {
        for (
            int at = cursor;
            at < end && text.AsSpan(at, end - at).IndexOfAny(commentMarks) is >= 0 and int found;
            at += found + 1
        )
        {
            if (at + found == cursor || char.IsWhiteSpace(text[at + found - 1]))
            {
                end = at + found;
            }
        }
    }
}
