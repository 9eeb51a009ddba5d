namespace CrWorkbench.ContinuousTime;

/// <summary>A count and a row of the design for each class of animals that agree in both. It is immutable.</summary>
internal sealed class CountData
{
    private const long MostNumbers = 400_000_000;

    private readonly int[] counts;
    private double[] rows = [];
    private double[] offsets = [];

    /// <summary>Builds the design of a specification's formula and groups, for a count of each record's.</summary>
    public CountData(Survey survey, ModelSpec spec, Func<int, int> countOf)
    {
        Matrix = DesignMatrix.Build(Formula.Parse(spec.Formula), survey);
        if (Matrix.Variables.FirstOrDefault(variable => variable.Scope != CovariateScope.Individual) is { } varying)
        {
            throw new InputException(
                $"'{varying.Name}' changes between occasions, which a model of counts cannot use. "
                + "Use process for a log, or huggins for capture histories.");
        }

        counts = [.. Enumerable.Range(0, survey.Records).Select(countOf)];
        Classes = AnimalClasses.Collapse(survey, spec.By, Matrix.Variables.Length + 1, (record, key) =>
        {
            key[^1] = counts[record];
            for (var v = 0; v < key.Length - 1; v++)
            {
                key[v] = Matrix.Variables[v].Values[record];
            }
        });
        Tally = [.. Enumerable.Range(0, Classes.Count).GroupBy(Count).OrderBy(same => same.Key)
            .Select(same => (same.Key, same.Sum(i => Classes.Frequencies[i])))];
        FillRows();
        if (Matrix.WithoutAliased(CrossProducts()) is var reduced && reduced != Matrix)
        {
            Matrix = reduced;
            FillRows();
        }
    }

    public Survey Survey => Classes.Survey;

    public DesignMatrix Matrix { get; }

    public AnimalClasses Classes { get; }

    /// <summary>The counts that occur, ascending, with how many animals have each.</summary>
    public (int Count, double Animals)[] Tally { get; }

    /// <summary>The sum of all animals' counts.</summary>
    public double Total => Tally.Sum(row => row.Count * row.Animals);

    /// <summary>Element j - 1 is the number of animals with a count of j.</summary>
    public ImmutableArray<long> Frequencies()
    {
        var frequencies = new long[Tally[^1].Count];
        foreach (var (count, animals) in Tally)
        {
            frequencies[count - 1] = (long)animals;
        }

        return [.. frequencies];
    }

    public double AnimalsWith(int count) => Array.Find(Tally, row => row.Count == count).Animals;

    public int Count(int animalClass) => counts[Classes.Representative(animalClass)];

    public ReadOnlySpan<double> Row(int animalClass) => rows.AsSpan(animalClass * Matrix.Columns, Matrix.Columns);

    public double Predictor(int animalClass, ReadOnlySpan<double> point) =>
        offsets[animalClass] + Vectors.Dot(Row(animalClass), point);

    /// <summary>
    /// Starting coefficients that give every animal about the mean count that Turing's estimate of coverage implies.
    /// </summary>
    public double[] Start(CountLaw law)
    {
        var eta = law.Predictor(Math.Max(0.1, (Total - AnimalsWith(1)) / Survey.Observed));
        var right = new double[Matrix.Columns];
        for (var i = 0; i < offsets.Length; i++)
        {
            Vectors.AddScaled(eta - offsets[i], Row(i), right);
        }

        return Rates.LeastSquares(CrossProducts(), right);
    }

    private void FillRows()
    {
        var width = Matrix.Columns;
        if ((long)Classes.Count * width > MostNumbers)
        {
            throw new InputException(
                $"{Classes.Count} distinct animals under '{Matrix.Formula}' would need over 3 GB of memory. "
                + "Round continuous covariates, or use fewer terms.");
        }

        (rows, offsets) = (new double[Classes.Count * width], new double[Classes.Count]);
        for (var i = 0; i < offsets.Length; i++)
        {
            offsets[i] = Matrix.Row(Classes.Representative(i), 0, false, rows.AsSpan(i * width, width));
        }
    }

    private double[] CrossProducts()
    {
        var products = new double[Matrix.Columns * Matrix.Columns];
        for (var i = 0; i < offsets.Length; i++)
        {
            Rates.AddOuterProduct(1, Row(i), products, Matrix.Columns);
        }

        Vectors.Mirror(products, Matrix.Columns);
        return products;
    }
}
