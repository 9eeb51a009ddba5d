using System.Text;
using System.Text.Unicode;

namespace CrWorkbench.Data;

/// <summary>Turns a file's bytes into text whose lines end in a line feed.</summary>
internal static class TextDecoder
{
    private const string SaveAs = "Save the data as CSV or as a workbook (.xlsx or .ods).";

    /// <summary>The text, and the name of the encoding that it was in.</summary>
    public static (string Text, string Encoding) Decode(byte[] bytes, ReadContext context)
    {
        if (bytes is [0x1F, 0x8B, ..])
        {
            throw context.Refuse($"it is compressed (gzip, or an R data file). Unpack it first. {SaveAs}");
        }

        var (encoding, skip) = Marked(bytes);
        var guessed = encoding is null && context.Options.Encoding is null;
        encoding ??= context.Options.Encoding is { } name ? Named(name) : Unmarked(bytes);
        var text = encoding.GetString(bytes, skip, bytes.Length - skip).TrimEnd('\0', '\u001A');
        if (text.Contains('\0') || text is ['%', 'P', 'D', 'F', ..] or ['{', '\\', 'r', 't', 'f', ..])
        {
            var zero = text.IndexOf('\0') is >= 0 and var at
                ? $" (line {text.AsSpan(0, at).Count('\n') + 1} has a NUL character)"
                : "";
            throw context.Refuse($"it is neither plain text nor a workbook{zero}. {SaveAs}");
        }

        if (
            text.AsSpan().TrimStart()
            is ['<', '?' or '!', ..]
                or ['<', 'h' or 'H', 't' or 'T', ..]
                or ['<', 't', 'a', 'b', ..]
                or ['{', '"' or '\n' or '\r', ..]
                or ['[', '{' or '\n' or '\r', ..]
        )
        {
            throw context.Refuse($"it holds HTML, XML or JSON, not a table. {SaveAs}");
        }

        text = text.Contains('\r') ? text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n') : text;
        Check(text, encoding, guessed, context);
        return (text, encoding is UTF8Encoding ? "UTF-8" : NameOf(encoding));
    }

    private static string NameOf(Encoding encoding) =>
        encoding.WebName.StartsWith("utf", StringComparison.Ordinal) ? encoding.WebName.ToUpperInvariant() : encoding.WebName;

    private static void Check(string text, Encoding encoding, bool guessed, ReadContext context)
    {
        if (text.IndexOf('\uFFFD') is >= 0 and var broken)
        {
            context.Warn(
                "encoding",
                $"Line {text.AsSpan(0, broken).Count('\n') + 1} has a letter that cannot be read as "
                    + $"{encoding.WebName}, so names that differ only in such letters count as one. Check the file, or "
                    + "give --encoding."
            );
        }
        else if (guessed && encoding.IsSingleByte)
        {
            var at = text.AsSpan().IndexOfAnyExceptInRange('\0', '\x7F');
            var word = text[Math.Max(0, at - 20)..Math.Min(text.Length, at + 20)]
                .Split(',', ';', '\t', '\n', '"', ' ')
                .First(part => !Ascii.IsValid(part));
            context.Warn(
                "encoding",
                $"The file is not Unicode, so it was read as Western European (windows-1252). If "
                    + $"{ReadContext.Show(word)} is spelled wrongly, name the code page, as in --encoding windows-1250 or "
                    + "--encoding macintosh."
            );
        }
    }

    private static (Encoding? Encoding, int Length) Marked(byte[] bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: true), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            _ => (null, 0),
        };

    // In UTF-16 every digit and separator has a zero byte, always on the same side.
    private static Encoding Unmarked(byte[] bytes)
    {
        var (sample, even, odd) = (Math.Min(bytes.Length, 2000) / 2, 0, 0);
        for (var pair = 0; pair < sample; pair++)
        {
            even += bytes[2 * pair] == 0 ? 1 : 0;
            odd += bytes[(2 * pair) + 1] == 0 ? 1 : 0;
        }

        return odd > sample / 3 && even <= odd / 10 ? Encoding.Unicode
            : even > sample / 3 && odd <= even / 10 ? Encoding.BigEndianUnicode
            : Utf8.IsValid(bytes) ? Encoding.UTF8
            : Named("windows-1252");
    }

    private static Encoding Named(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            var key = Headings.Key(name);
            return key is "utf8" ? Encoding.UTF8
                : key is "macroman" ? Encoding.GetEncoding("macintosh")
                : int.TryParse(key.StartsWith("cp", StringComparison.Ordinal) ? key[2..] : key, out var page)
                    ? Encoding.GetEncoding(page)
                : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException(
                $"--encoding does not know '{name}'. Usual names are utf-8, utf-16, windows-1252, windows-1250 and macintosh.",
                error
            );
        }
    }
}
