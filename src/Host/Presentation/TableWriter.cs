using System.Globalization;
using System.Runtime.CompilerServices;
using CrWorkbench.Data;

namespace CrWorkbench.Host.Presentation;

internal enum OutputFormat
{
    Text,
    Json,
    Csv,
    Markdown,
}

/// <summary>Writes tables as aligned text, CSV or Markdown. A table without columns is a title with sentences under it.</summary>
internal static class TableWriter
{
    /// <summary>A note that starts with this is not wrapped.</summary>
    public const string Verbatim = "  ";

    private const int LineWidth = 110;

    /// <summary>
    /// Writes tables with a blank line between them. Text is cut after <paramref name="mostRows"/> rows of each.
    /// </summary>
    public static void Write(IEnumerable<Table> tables, OutputFormat format, TextWriter writer, int mostRows = int.MaxValue)
    {
        using var buffer = new StringWriter(CultureInfo.InvariantCulture);
        foreach (var (index, table) in tables.Where(table => format != OutputFormat.Csv || !table.Columns.IsEmpty).Index())
        {
            var lines = format switch
            {
                OutputFormat.Csv => Csv(table),
                OutputFormat.Markdown => Markdown(table),
                _ => Aligned(table, mostRows),
            };
            foreach (var line in index > 0 ? lines.Prepend("") : lines)
            {
                buffer.WriteLine(line);
            }
        }

        writer.Write(buffer.GetStringBuilder());
    }

    public static bool IsNumeric(Table table, int column) => !table.Rows.Any(row => row[column] is string or bool);

    /// <summary>The columns to show to people: one with nothing in it only takes room.</summary>
    public static int[] FilledColumns(Table table) =>
        [
            .. Enumerable
                .Range(0, table.Columns.Length)
                .Where(j => table.Rows.IsEmpty || table.Rows.Any(row => row[j] is not (null or ""))),
        ];

    private static IEnumerable<string> Aligned(Table table, int mostRows)
    {
        List<string> lines = table.Title.Length > 0 ? [Text.Printable(table.Title)] : [];
        var shown = FilledColumns(table);
        if (shown.Length > 0)
        {
            List<string[]> cells = [Array.ConvertAll(shown, j => Text.Printable(table.Columns[j]))];
            for (var i = 0; i < Math.Min(mostRows, table.Rows.Length); i++)
            {
                cells.Add(Array.ConvertAll(shown, j => Text.Cell(table.Rows[i][j])));
            }

            var widths = Enumerable.Range(0, shown.Length).Select(k => cells.Max(row => Width(row[k]))).ToArray();
            var numeric = Array.ConvertAll(shown, j => IsNumeric(table, j));
            cells.Insert(1, Array.ConvertAll(widths, width => new string('-', width)));
            string Padded(string cell, int k)
            {
                var padding = new string(' ', widths[k] - Width(cell));
                return numeric[k] ? padding + cell : cell + padding;
            }

            lines.AddRange(cells.Select(row => "  " + string.Join("  ", row.Select(Padded)).TrimEnd()));
        }

        if (table.Rows.Length > mostRows)
        {
            lines.Add($"  ... and {table.Rows.Length - mostRows} more rows, which CSV and JSON hold.");
        }

        return lines.Concat(table.Notes.SelectMany(Wrap));
    }

    // Chinese letters take two places in a terminal, and accents that follow their letter take none.
    private static int Width(string text) => System.Text.Ascii.IsValid(text) ? text.Length : UnicodeWidth(text);

    // Kept apart, so that plain tables never load the prompt's library.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int UnicodeWidth(string text) => PrettyPrompt.Rendering.UnicodeWidth.GetWidth(text);

    private static IEnumerable<string> Wrap(string sentence)
    {
        var rest = Text.Printable(sentence);
        for (var indent = "  "; ; indent = "    ")
        {
            var cut =
                rest.Length <= LineWidth || sentence.StartsWith(Verbatim, StringComparison.Ordinal)
                    ? -1
                    : rest.LastIndexOf(' ', LineWidth);
            yield return indent + (cut <= 0 ? rest : rest[..cut]);
            if (cut <= 0)
            {
                yield break;
            }

            rest = rest[(cut + 1)..];
        }
    }

    private static IEnumerable<string> Csv(Table table) =>
        table
            .Rows.Select(row =>
                string.Join(
                    ',',
                    row.Select(cell =>
                        cell switch
                        {
                            string text => CsvText.Cell(text),
                            bool flag => flag ? "TRUE" : "FALSE",
                            double real when double.IsInfinity(real) => real > 0 ? "Inf" : "-Inf",
                            _ => Convert.ToString(cell, CultureInfo.InvariantCulture),
                        }
                    )
                )
            )
            .Prepend(string.Join(',', table.Columns.Select(CsvText.Cell)));

    private static List<string> Markdown(Table table)
    {
        static string Escape(string text) =>
            string.Concat(
                Text.Printable(text)
                    .Select(c =>
                        c switch
                        {
                            '<' => "&lt;",
                            '>' => "&gt;",
                            '&' => "&amp;",
                            '\\' or '`' or '*' or '_' or '[' or ']' or '|' or '#' or '~' or '$' => $"\\{c}",
                            _ => c.ToString(),
                        }
                    )
            );
        static string Row(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";

        List<string> lines = table.Title.Length > 0 ? [$"### {Escape(table.Title)}", ""] : [];
        if (!table.Columns.IsEmpty)
        {
            lines.Add(Row(table.Columns.Select(Escape)));
            lines.Add(Row(table.Columns.Select((_, j) => IsNumeric(table, j) ? "--:" : "---")));
            lines.AddRange(table.Rows.Select(row => Row(row.Select(cell => Escape(Text.Cell(cell))))));
        }

        lines.AddRange(table.Notes.SelectMany(note => new[] { "", Escape(note) }));
        return lines;
    }
}
