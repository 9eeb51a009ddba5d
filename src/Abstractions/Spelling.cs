namespace CrWorkbench;

/// <summary>Helps a message about an unknown name to point at the name that was meant.</summary>
public static class Spelling
{
    private const int MostListed = 20;

    /// <summary>
    /// A sentence with the near matches of <paramref name="typed"/> ("Did you mean 'weight'?"), or with the choices
    /// when none is near. Empty when there are no choices.
    /// </summary>
    public static string Suggest(string typed, IEnumerable<string> choices)
    {
        var all = choices.Distinct().ToList();
        var near = all.Select(choice => (Choice: choice, Distance: Distance(typed.ToUpperInvariant(), choice.ToUpperInvariant())))
            .Where(match =>
                match.Distance <= Math.Max(1, (typed.Length + 1) / 3)
                || (typed.Length > 2 && match.Choice.Contains(typed, StringComparison.OrdinalIgnoreCase))
            )
            .OrderBy(match => match.Distance)
            .Take(3)
            .Select(match => $"'{match.Choice}'")
            .ToList();
        return near.Count > 0 ? $"Did you mean {string.Join(" or ", near)}?"
            : all.Count > 0 ? $"The choices are: {List(all, MostListed)}."
            : "";
    }

    /// <summary>The items with commas between them, cut after <paramref name="most"/> with a count of the rest.</summary>
    public static string List(IEnumerable<string> items, int most = 8)
    {
        var all = items.ToList();
        return string.Join(", ", all.Take(most)) + (all.Count > most ? $" and {all.Count - most} more" : "");
    }

    // Edit distance in which swapping two neighbouring letters counts as one slip.
    private static int Distance(string a, string b)
    {
        if (Math.Abs(a.Length - b.Length) > 40 || a.Length > 200)
        {
            return int.MaxValue;
        }

        var d = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                d[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(Math.Min(d[i - 1, j], d[i, j - 1]) + 1, d[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    d[i, j] = Math.Min(d[i, j], d[i - 2, j - 2] + 1);
                }
            }
        }

        return d[a.Length, b.Length];
    }
}
