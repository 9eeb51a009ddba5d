namespace CrWorkbench.Bayesian;

/// <summary>
/// Weighted points of one chain, and what each implies about the number unseen. Parts are those of <see cref="UnseenAnimals"/>.
/// </summary>
internal sealed class Trace(int dimension, UnseenAnimals unseen)
{
    public List<double> Weights { get; } = [];

    public List<double>[] Parameters { get; } = Columns(dimension);

    /// <summary>
    /// By part, the mean number unseen at each point. These average to the same as draws of it do, with less noise.
    /// </summary>
    public List<double>[] Means { get; } = Columns(unseen.Means.Length);

    /// <summary>By part, a draw of the number unseen at each point that was visited.</summary>
    public List<double>[] Unseen { get; } = Columns(unseen.Means.Length);

    /// <summary>By part, the weighted sum of the variance of the number unseen at each point.</summary>
    public double[] VarianceSums { get; } = new double[unseen.Means.Length];

    /// <summary>By class, the weighted sum of the mean number unseen for each animal seen.</summary>
    public double[] PerAnimalSums { get; } = new double[unseen.PerAnimal.Length];

    public int Count => Weights.Count;

    public static List<double>[] Columns(int count) => [.. Enumerable.Range(0, count).Select(_ => new List<double>())];

    public static void Append(List<double>[] columns, ReadOnlySpan<double> row)
    {
        for (var j = 0; j < columns.Length; j++)
        {
            columns[j].Add(row[j]);
        }
    }

    /// <summary>The chains' values, one chain after another.</summary>
    public static double[] Join(IEnumerable<List<double>> chains) => [.. chains.SelectMany(chain => chain)];

    /// <summary>Adds the point at which a chain is.</summary>
    public void AddVisit(Chain chain, bool moved, Random random)
    {
        if (moved || Count == 0)
        {
            unseen.Set(chain.Hazards);
        }

        Add(chain.Point, 1);
        Append(Unseen, unseen.Draw(random));
    }

    /// <summary>Adds a point that was proposed, with its importance weight.</summary>
    public void AddProposal(ReadOnlySpan<double> point, ReadOnlySpan<double> hazards, double weight)
    {
        if (weight > 0)
        {
            unseen.Set(hazards);
            Add(point, weight);
        }
    }

    private static void AddTo(double[] sums, double weight, double[] values)
    {
        for (var j = 0; j < sums.Length; j++)
        {
            sums[j] += weight * values[j];
        }
    }

    private void Add(ReadOnlySpan<double> point, double weight)
    {
        Weights.Add(weight);
        Append(Parameters, point);
        Append(Means, unseen.Means);
        AddTo(VarianceSums, weight, unseen.Variances);
        AddTo(PerAnimalSums, weight, unseen.PerAnimal);
    }
}
