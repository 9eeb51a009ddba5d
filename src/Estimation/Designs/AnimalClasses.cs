using System.Runtime.InteropServices;

namespace CrWorkbench.Estimation;

/// <summary>Writes the numbers in which two records must agree to be collapsed into one class.</summary>
public delegate void RecordKey(int record, Span<double> key);

/// <summary>
/// A survey's records collapsed into classes of animals that a model cannot tell apart, so that cost follows distinct
/// records. Animals of different <c>--by</c> groups never share a class.
/// </summary>
public sealed class AnimalClasses
{
    private const int UsualClasses = 512;

    private readonly int[] classOf;
    private readonly int[] representatives;
    private readonly double[] frequencies;
    private readonly double[]? groupOfRecord;

    private AnimalClasses(Survey survey, string? by, int keyLength, RecordKey key)
    {
        Survey = survey;
        if (by is not null)
        {
            var groups = survey.Covariate(by).AsFactor();
            if (groups.Scope != CovariateScope.Individual || groups.Levels.Length > DesignMatrix.MostColumns)
            {
                throw new InputException(
                    $"--by needs a column that puts each animal in one of a few groups, and '{by}' does not."
                );
            }

            (groupOfRecord, Groups) = (VariableValues.Complete(groups, survey), groups.Levels);
        }

        var room = Math.Min(survey.Records, UsualClasses);
        var classes = new Dictionary<int, int>(room, new KeyComparer(keyLength, key, groupOfRecord));
        var (first, counts) = (new List<int>(room), new List<double>(room));
        classOf = new int[survey.Records];
        for (var record = 0; record < classOf.Length; record++)
        {
            ref var found = ref CollectionsMarshal.GetValueRefOrAddDefault(classes, record, out var known);
            if (!known)
            {
                found = first.Count;
                first.Add(record);
                counts.Add(0);
            }

            classOf[record] = found;
            counts[found] += survey.Frequencies[record];
        }

        (representatives, frequencies) = ([.. first], [.. counts]);
    }

    /// <summary>The survey whose records these are.</summary>
    public Survey Survey { get; }

    /// <summary>The number of classes.</summary>
    public int Count => frequencies.Length;

    /// <summary>How many animals each class holds.</summary>
    public ReadOnlySpan<double> Frequencies => frequencies;

    /// <summary>The names of the <c>--by</c> groups; empty without them.</summary>
    public ImmutableArray<string> Groups { get; } = [];

    /// <summary>Collapses the records whose keys of <paramref name="keyLength"/> numbers are equal.</summary>
    public static AnimalClasses Collapse(Survey survey, string? by, int keyLength, RecordKey key) =>
        new(survey, by, keyLength, key);

    /// <summary>The class to which a record belongs.</summary>
    public int ClassOf(int record) => classOf[record];

    /// <summary>The first record of a class.</summary>
    public int Representative(int animalClass) => representatives[animalClass];

    /// <summary>A class's position in <see cref="Groups"/>; 0 without groups.</summary>
    public int GroupOf(int animalClass) => (int)(groupOfRecord?[representatives[animalClass]] ?? 0);

    /// <summary>
    /// A value for each class spread out to one for each record, as <see cref="FitResult.RecordValues"/> holds them.
    /// </summary>
    public ImmutableArray<double> PerRecord(ReadOnlySpan<double> perClass)
    {
        var values = new double[classOf.Length];
        for (var record = 0; record < values.Length; record++)
        {
            values[record] = perClass[classOf[record]];
        }

        return ImmutableCollectionsMarshal.AsImmutableArray(values);
    }

    /// <summary>
    /// Draws how many animals of a population belong to each class, given how many each is expected to hold. The population has
    /// the size that those add up to, and so has each of its sessions.
    /// </summary>
    public long[] DrawPopulation(Random random, double[] expected)
    {
        if (!Survey.HasSessions)
        {
            return Draws.Multinomial(random, (long)Math.Round(expected.Sum()), expected);
        }

        var counts = new long[Count];
        foreach (var session in Enumerable.Range(0, Count).GroupBy(i => Survey.SessionOf(Representative(i))))
        {
            double[] sizes = [.. session.Select(i => expected[i])];
            foreach (var (i, count) in session.Zip(Draws.Multinomial(random, (long)Math.Round(sizes.Sum()), sizes)))
            {
                counts[i] = count;
            }
        }

        return counts;
    }

    // Keys are written afresh for each comparison, because keeping them would take more memory than the design itself.
    private sealed class KeyComparer(int length, RecordKey key, double[]? groups) : IEqualityComparer<int>
    {
        private readonly double[] left = new double[length];
        private readonly double[] right = new double[length];
        private int rightRecord = -1;

        public bool Equals(int x, int y)
        {
            key(x, left);
            return groups?[x] == groups?[y] && left.AsSpan().SequenceEqual(KeyOf(y));
        }

        public int GetHashCode(int record)
        {
            var hash = (ulong)(groups?[record] ?? 0);
            foreach (var bits in MemoryMarshal.Cast<double, ulong>(KeyOf(record)))
            {
                hash = (ulong.RotateLeft(hash, 23) ^ bits ^ (bits >> 32)) * 0x9E3779B97F4A7C15;
            }

            return (int)(hash >> 32);
        }

        private double[] KeyOf(int record)
        {
            if (record != rightRecord)
            {
                key(rightRecord = record, right);
            }

            return right;
        }
    }
}
