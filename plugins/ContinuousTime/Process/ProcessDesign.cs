namespace CrWorkbench.ContinuousTime;

/// <summary>
/// A log and a formula made ready for the likelihood of its times. For each class of animals and each cell of the
/// <see cref="CellLayout"/>, it holds the number of finds and the time at risk. It is immutable.
/// </summary>
internal sealed class ProcessDesign
{
    private const long MostNumbers = 400_000_000;

    private double[] vectors = [];
    private double[] offsets = [];

    public ProcessDesign(Survey log, ModelSpec spec)
    {
        var formula = Formula.Parse(spec.Formula);
        Matrix = DesignMatrix.Build(formula, log);
        if (log.Occasions == 0)
        {
            // Nothing in the formula varies with time, so one occasion for the whole window serves.
            Matrix = DesignMatrix.Build(formula, log.Binned($"{(int)log.Timeline!.Length + 2}d"));
        }

        Classes = Collapse(spec.By);
        Layout = new CellLayout(Matrix);
        Fill();
        if (Matrix.WithoutAliased(Regression(0).Products) is var reduced && reduced != Matrix)
        {
            (Matrix, Layout) = (reduced, new CellLayout(reduced));
            Fill();
        }
    }

    public Survey Survey => Matrix.Survey;

    public DesignMatrix Matrix { get; }

    public CellLayout Layout { get; }

    public AnimalClasses Classes { get; }

    /// <summary>The finds of each class in each cell, class after class.</summary>
    public double[] Events { get; private set; } = [];

    /// <summary>The days that the animals of each class spent in each cell.</summary>
    public double[] Exposures { get; private set; } = [];

    /// <summary>The days that an animal which is never found spends in each of the first cells.</summary>
    public double[] Lengths { get; private set; } = [];

    /// <summary>The log rates of a class in every cell.</summary>
    public void Predict(int animalClass, ReadOnlySpan<double> point, Span<double> eta)
    {
        var values = Values(animalClass);
        var common = Product(Layout.Common, values, point);
        for (var cell = 0; cell < eta.Length; cell++)
        {
            eta[cell] = common + Product(Layout.Varying[cell], values, point) + Offset(animalClass, cell);
        }
    }

    /// <summary>Adds a class's rows, each times the weight of its cell, to a vector. Missing last weights are 0.</summary>
    public void AddRows(int animalClass, ReadOnlySpan<double> weights, Span<double> sum)
    {
        var values = Values(animalClass);
        var total = 0.0;
        for (var cell = 0; cell < weights.Length; cell++)
        {
            total += weights[cell];
            Add(weights[cell], Layout.Varying[cell], values, sum);
        }

        Add(total, Layout.Common, values, sum);
    }

    /// <summary>Adds x x' for a class's rows, each times the weight of its cell, to a full matrix.</summary>
    public void AddCrossProducts(int animalClass, ReadOnlySpan<double> weights, Span<double> matrix)
    {
        var values = Values(animalClass);
        var total = 0.0;
        for (var cell = 0; cell < weights.Length; cell++)
        {
            var varying = Layout.Varying[cell];
            total += weights[cell];
            AddOuter(weights[cell], varying, varying, values, matrix);
            AddOuter(weights[cell], varying, Layout.Common, values, matrix);
            AddOuter(weights[cell], Layout.Common, varying, values, matrix);
        }

        AddOuter(total, Layout.Common, Layout.Common, values, matrix);
    }

    /// <summary>Starting coefficients that give every cell about the rate that Turing's estimate of coverage implies.</summary>
    public double[] Start()
    {
        var repeated = Enumerable.Range(0, Survey.Records)
            .Sum(r => Survey.Finds(r) > 1 ? (double)Survey.Finds(r) * Survey.Frequencies[r] : 0);
        var (products, right) = Regression(Math.Log(Math.Max(0.1, repeated / Survey.Observed) / Survey.Timeline!.Length));
        return Rates.LeastSquares(products, right);
    }

    private static double Product(CellEntry[] entries, ReadOnlySpan<double> values, ReadOnlySpan<double> point)
    {
        var sum = 0.0;
        foreach (var entry in entries)
        {
            sum += point[entry.Column] * entry.Multiplier * values[entry.Vector];
        }

        return sum;
    }

    private static void Add(double weight, CellEntry[] entries, ReadOnlySpan<double> values, Span<double> sum)
    {
        foreach (var entry in entries)
        {
            sum[entry.Column] += weight * entry.Multiplier * values[entry.Vector];
        }
    }

    private void AddOuter(double weight, CellEntry[] rows, CellEntry[] columns, ReadOnlySpan<double> values, Span<double> matrix)
    {
        foreach (var row in rows)
        {
            Add(weight * row.Multiplier * values[row.Vector], columns, values, matrix[(row.Column * Matrix.Columns)..]);
        }
    }

    private ReadOnlySpan<double> Values(int animalClass) =>
        vectors.AsSpan(animalClass * Layout.Recipes.Count, Layout.Recipes.Count);

    private double Offset(int animalClass, int cell) =>
        offsets.Length == 0 ? 0 : offsets[(animalClass * Layout.FirstCells) + (cell % Layout.FirstCells)];

    // The normal equations for a constant log rate, over every cell that the likelihood uses.
    private (double[] Products, double[] Right) Regression(double logRate)
    {
        var (products, right, weights) =
            (new double[Matrix.Columns * Matrix.Columns], new double[Matrix.Columns], new double[Layout.Cells]);
        for (var i = 0; i < Classes.Count; i++)
        {
            for (var cell = 0; cell < weights.Length; cell++)
            {
                var at = (i * weights.Length) + cell;
                weights[cell] = cell < Layout.FirstCells || Exposures[at] + Events[at] > 0 ? 1 : 0;
            }

            AddCrossProducts(i, weights, products);
            for (var cell = 0; cell < weights.Length; cell++)
            {
                weights[cell] *= logRate - Offset(i, cell);
            }

            AddRows(i, weights, right);
        }

        return (products, right);
    }

    private AnimalClasses Collapse(string? by)
    {
        var parts = Matrix.Variables.Where(variable => variable.Scope != CovariateScope.Occasion)
            .SelectMany(variable => Enumerable.Range(0, variable.Scope == CovariateScope.Individual ? 1 : Survey.Occasions)
                .Select(t => (Variable: variable, Occasion: t)))
            .ToArray();
        return AnimalClasses.Collapse(Survey, by, parts.Length, (record, key) =>
        {
            for (var k = 0; k < key.Length; k++)
            {
                key[k] = parts[k].Variable.At(record, parts[k].Occasion);
            }
        });
    }

    private void Fill()
    {
        if ((long)Classes.Count * ((3 * Layout.Cells) + Layout.Recipes.Count) > MostNumbers)
        {
            throw new InputException(
                $"{Classes.Count} distinct animals under '{Matrix.Formula}' would need over 3 GB of memory. "
                + "Round continuous covariates, or use a wider --bin.");
        }

        var records = Enumerable.Range(0, Classes.Count).Select(Classes.Representative).ToArray();
        vectors = [.. records.SelectMany(record => Layout.Recipes.Select(recipe => recipe.Pieces.Aggregate(
            1.0, (product, piece) => product * piece.Value(Matrix.Variables[piece.Variable].At(record, recipe.Occasion)))))];
        offsets = Matrix.OffsetVariables.IsEmpty ? [] : [.. records.SelectMany(record => Layout.OccasionOfCell.Select(t =>
            Matrix.OffsetVariables.Sum(v => Matrix.Variables[v].At(record, t))))];

        var edges = Survey.Timeline!.Edges;
        Lengths = new double[Layout.FirstCells];
        for (var t = 0; t < Survey.Occasions; t++)
        {
            Lengths[Layout.CellOf(t, false)] += edges[t + 1] - edges[t];
        }

        (Events, Exposures) = (new double[Classes.Count * Layout.Cells], new double[Classes.Count * Layout.Cells]);
        for (var record = 0; record < Survey.Records; record++)
        {
            Tally(record, Classes.ClassOf(record) * Layout.Cells);
        }
    }

    private void Tally(int record, int start)
    {
        var (timeline, animals) = (Survey.Timeline!, Survey.Frequencies[record]);
        var times = Survey.Times(record);
        for (var k = 0; k < times.Length; k++)
        {
            Events[start + Layout.CellOf(timeline.OccasionAt(times[k]), k > 0)] += animals;
        }

        for (var t = 0; t < Survey.Occasions; t++)
        {
            var (from, to) = (timeline.Edges[t], timeline.Edges[t + 1]);
            var found = Math.Clamp(times[0], from, to);
            Exposures[start + Layout.CellOf(t, false)] += animals * (found - from);
            Exposures[start + Layout.CellOf(t, true)] += animals * (to - found);
        }
    }
}
