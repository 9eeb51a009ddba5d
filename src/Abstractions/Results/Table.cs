using System.Collections;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;

namespace CrWorkbench;

/// <summary>
/// An immutable table that the host prints, stores and exports. A cell is null, a string, a bool, a long or a double.
/// </summary>
[JsonConverter(typeof(TableConverter))]
public sealed class Table : IEnumerable<TableRow>
{
    /// <summary>
    /// A table from its rows. Other whole numbers become long, other reals double, NaN null, and the rest text.
    /// </summary>
    public Table(string title, IEnumerable<string> columns, IEnumerable<IEnumerable<object?>> rows)
    {
        Title = title;
        Columns = [.. columns];
        var plain = rows.Select(row => row.Select(Plain).ToArray()).ToList();
        var cells = new ImmutableArray<object?>[plain.Count];
        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = plain[i].Length == Columns.Length
                ? ImmutableCollectionsMarshal.AsImmutableArray(plain[i])
                : throw new ArgumentException($"Every row of '{title}' needs {Columns.Length} cells.", nameof(rows));
        }

        Rows = ImmutableCollectionsMarshal.AsImmutableArray(cells);
    }

    /// <summary>What the table shows.</summary>
    public string Title { get; }

    /// <summary>The names of the columns.</summary>
    public ImmutableArray<string> Columns { get; }

    /// <summary>The cells, unrounded.</summary>
    public ImmutableArray<ImmutableArray<object?>> Rows { get; }

    /// <summary>Sentences that are printed under the table.</summary>
    public ImmutableArray<string> Notes { get; init; } = [];

    /// <summary>What a user calls the table. Unless it is set, it is the title up to its first comma, colon or bracket.</summary>
    internal string ShortTitle
    {
        get => field ?? Title.Split(',', ':', ';', '(')[0].Trim();
        init;
    }

    /// <summary>The cell in a row, counted from 0, and a named column.</summary>
    public object? this[int row, string column] => Rows[row][IndexOf(column)];

    /// <summary>A column as numbers, with NaN for the cells that are not.</summary>
    public ImmutableArray<double> Numbers(string column)
    {
        var index = IndexOf(column);
        return
        [
            .. Rows.Select(row =>
                row[index] switch
                {
                    double real => real,
                    long whole => whole,
                    _ => double.NaN,
                }
            ),
        ];
    }

    /// <summary>The rows, for LINQ and <c>foreach</c>.</summary>
    public IEnumerator<TableRow> GetEnumerator() =>
        Enumerable.Range(0, Rows.Length).Select(row => new TableRow(this, row)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal bool Has(string column) => Columns.Contains(column, StringComparer.OrdinalIgnoreCase);

    internal int IndexOf(string column) =>
        Columns.IndexOf(column, 0, StringComparer.OrdinalIgnoreCase) is >= 0 and var index
            ? index
            : throw new InputException($"The table has no column '{column}'. {Spelling.Suggest(column, Columns)}");

    internal static object? Plain(object? cell) =>
        cell switch
        {
            Datum datum => datum.Value,
            double.NaN or float.NaN => null,
            null or string or bool or long or double => cell,
            int or short or byte or uint => Convert.ToInt64(cell, CultureInfo.InvariantCulture),
            float or decimal => Convert.ToDouble(cell, CultureInfo.InvariantCulture),
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture),
        };
}
