namespace CrWorkbench.Bayesian;

/// <summary>What one chain has drawn since warm-up. Parts are those of <see cref="UnseenAnimals"/>.</summary>
internal sealed class Trace(int dimension, UnseenAnimals unseen)
{
    public List<double>[] Parameters { get; } = Columns(dimension);

    /// <summary>By part, draws of the number unseen.</summary>
    public List<double>[] Unseen { get; } = Columns(unseen.Means.Length);

    /// <summary>By part, its mean given each draw of the parameters. These average to the same with less noise.</summary>
    public List<double>[] Means { get; } = Columns(unseen.Means.Length);

    /// <summary>By part, the sum over draws of its variance given the parameters.</summary>
    public double[] VarianceSums { get; } = new double[unseen.Means.Length];

    /// <summary>By class, the sum over draws of the mean number unseen for each animal seen.</summary>
    public double[] PerAnimalSums { get; } = new double[unseen.PerAnimal.Length];

    public int Count => Parameters[0].Count;

    public static List<double>[] Columns(int count) => [.. Enumerable.Range(0, count).Select(_ => new List<double>())];

    public static void Append(List<double>[] columns, ReadOnlySpan<double> row)
    {
        for (var j = 0; j < columns.Length; j++)
        {
            columns[j].Add(row[j]);
        }
    }

    public void Record(Chain chain, bool moved)
    {
        if (moved || Count == 0)
        {
            unseen.Set(chain.Hazards);
        }

        Append(Parameters, chain.Point);
        Append(Unseen, unseen.Draw());
        Append(Means, unseen.Means);
        Add(unseen.Variances, VarianceSums);
        Add(unseen.PerAnimal, PerAnimalSums);
    }

    private static void Add(double[] values, double[] sums)
    {
        for (var j = 0; j < sums.Length; j++)
        {
            sums[j] += values[j];
        }
    }
}
