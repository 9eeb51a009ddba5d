namespace CrWorkbench.Estimation;

/// <summary>
/// A survey and a formula made ready for a likelihood with logit capture probabilities: aliased columns dropped, and
/// animals that the model cannot tell apart collapsed. Counts serve when nothing varies by occasion. It is immutable.
/// </summary>
public sealed class CaptureDesign
{
    // Shares of captures among the animals seen overstate the logit by about this much.
    private const double SeenBias = 0.3;

    // The start expects half a capture on an empty occasion, and this much lower it expects too few to matter.
    private const double SettledDrop = 30;

    // Factors with more levels are not searched for a level whose first captures are free.
    private const int MostLevelsSearched = 50;

    private readonly CellRegression regression;
    private bool? leavesFirstCapturesFree;

    internal CaptureDesign(DesignMatrix matrix, string? by, bool byHistory)
        : this(matrix, null, by, byHistory ? Pooling.ByHistory : Pooling.ByCovariates) { }

    /// <param name="matrix">The columns of capture and recapture.</param>
    /// <param name="shares">The columns of a mixture's shares, if those differ between animals.</param>
    /// <param name="by">The column whose groups never share a class.</param>
    /// <param name="pooling">What else the animals of a class have in common.</param>
    internal CaptureDesign(DesignMatrix matrix, DesignMatrix? shares, string? by, Pooling pooling)
        : this(matrix, shares, by, pooling, null) { }

    private CaptureDesign(CaptureDesign source, DesignBlock[] blocks) =>
        (Matrix, Layout, Shares, Classes, Blocks, regression) =
            (source.Matrix, source.Layout, source.Shares, source.Classes, blocks, source.regression);

    private CaptureDesign(DesignMatrix matrix, DesignMatrix? shares, string? by, Pooling pooling, CaptureDesign? source)
    {
        Admit(matrix);
        (Matrix, Layout, Shares) = (matrix, new CellLayout(matrix), shares);
        Classes = source?.Classes ?? Collapse(by, pooling);
        var builder = new BlockBuilder(Matrix, Layout, Classes);
        Blocks = source is null ? builder.Build() : Array.ConvertAll(source.Blocks, builder.WithOwnColumns);
        regression = new CellRegression(Matrix, Layout, Blocks);
        var reduced = matrix.WithoutAliased(regression.CrossProducts);
        if (reduced != matrix)
        {
            (Matrix, Layout) = (reduced, new CellLayout(reduced));
            Blocks = Array.ConvertAll(Blocks, new BlockBuilder(Matrix, Layout, Classes).WithOwnColumns);
            regression = new CellRegression(Matrix, Layout, Blocks);
        }
    }

    /// <summary>The survey.</summary>
    public Survey Survey => Matrix.Survey;

    /// <summary>The columns, whose coefficients are a likelihood's first parameters.</summary>
    public DesignMatrix Matrix { get; }

    /// <summary>The classes of animals.</summary>
    public AnimalClasses Classes { get; }

    /// <summary>The columns on which the shares of a mixture's classes depend; null when they are the same for all.</summary>
    internal DesignMatrix? Shares { get; }

    internal CellLayout Layout { get; }

    internal DesignBlock[] Blocks { get; }

    /// <summary>The same classes, gathered by what the model knows of an animal before it is caught.</summary>
    internal Stratum[] Strata => field ??= new StrataBuilder(this).Build();

    /// <summary>The <see cref="DesignBlock.Length"/> of the longest block, for sizing scratch space.</summary>
    internal int BlockLength => Blocks[0].Length;

    /// <summary>
    /// Builds the design of a specification's formula and groups. With <c>individual</c>, animals share a class only if their
    /// captures say the same about their own effect; without it, whenever their covariates agree.
    /// </summary>
    /// <exception cref="InputException">The survey cannot support the formula.</exception>
    public static CaptureDesign Build(Survey survey, ModelSpec spec)
    {
        var formula = Formula.Parse(spec.Formula);
        return new(DesignMatrix.Build(formula, survey), spec.By, formula.Has(TermKinds.Individual));
    }

    /// <summary>The same for columns that the model has made itself, as with <see cref="DesignMatrix.WithSmooth"/>.</summary>
    /// <exception cref="InputException">The survey cannot support the columns.</exception>
    public static CaptureDesign Build(DesignMatrix matrix, string? by) =>
        new(matrix, by, matrix.Formula.Has(TermKinds.Individual));

    /// <summary>Starting coefficients, from a weighted regression on the logits of each cell's share of captures.</summary>
    public double[] Start()
    {
        var (trials, captures) = (Totals(block => block.Trials), Totals(block => block.Captures));

        // First captures among animals known to be caught overstate p, so they count together with recaptures.
        var logits = new double[Layout.FirstCells];
        for (var cell = 0; cell < logits.Length; cell++)
        {
            var again = Layout.HasBehaviour ? cell + Layout.FirstCells : cell;
            var share = (captures[cell] + captures[again] + 0.5) / (trials[cell] + trials[again] + 1);
            logits[cell] = Special.Logit(share) - SeenBias;
        }

        return regression.Nearest(cell => logits[cell % logits.Length]);
    }

    /// <summary>
    /// The <see cref="Start"/>, with the occasions that caught nothing already at a probability of 0 if the formula lets them go
    /// there alone. A search would take some thirty steps to bring them there.
    /// </summary>
    internal double[] SettledStart()
    {
        var (start, captures) = (Start(), Totals(block => block.Captures));
        var isEmpty = new bool[Layout.FirstCells];
        for (var cell = 0; cell < isEmpty.Length; cell++)
        {
            isEmpty[cell] = captures[cell] == 0 && (!Layout.HasBehaviour || captures[cell + Layout.FirstCells] == 0);
        }

        if (isEmpty.Contains(true) && regression.Express(cell => isEmpty[cell % isEmpty.Length] ? 1 : 0) is { } direction)
        {
            Vectors.AddScaled(-SettledDrop, direction, start);
        }

        return start;
    }

    /// <summary>The logit of each cell, class after class.</summary>
    internal double[] Logits(ReadOnlySpan<double> coefficients)
    {
        var (logits, byCell) = (new double[Classes.Count * Layout.Cells], new double[Layout.Cells * BlockLength]);
        foreach (var block in Blocks)
        {
            block.Predict(coefficients, byCell);
            for (var i = 0; i < block.Count; i++)
            {
                for (var cell = 0; cell < Layout.Cells; cell++)
                {
                    logits[((block.Start + i) * Layout.Cells) + cell] = byCell[(cell * block.Length) + i];
                }
            }
        }

        return logits;
    }

    /// <summary>The design with other columns made of the same variables. The classes and their captures are shared.</summary>
    internal CaptureDesign WithColumns(DesignMatrix matrix) => new(matrix, Shares, null, default, this);

    /// <summary>
    /// The design with a known amount added to all logits of each class, for evaluating a fit rather than for a search.
    /// </summary>
    internal CaptureDesign WithShifts(Func<int, double> shiftOfClass) =>
        new(this, Array.ConvertAll(Blocks, block => block.WithShifts(shiftOfClass)));

    /// <summary>The records in classes that differ in the design's variables, in their group, and as the pooling says.</summary>
    internal AnimalClasses Collapse(string? by, Pooling pooling)
    {
        var key = new PoolingKey(Survey, Layout, [.. Matrix.Variables, .. Shares?.Variables ?? []], pooling);
        return AnimalClasses.Collapse(Survey, by, key.Length, key.Write);
    }

    /// <summary>
    /// Whether first captures, of all animals or of one kind, have a free probability on every occasion that recaptures do not
    /// share. Any N then explains them equally well, unless the shape of the link is made to decide.
    /// </summary>
    internal bool LeavesFirstCapturesFree() =>
        leavesFirstCapturesFree ??= Layout.HasBehaviour && KindsOfAnimal().Any(HasFreeFirstCaptures);

    private static void Admit(DesignMatrix matrix)
    {
        var survey = matrix.Survey;
        if (survey.Records == 0)
        {
            throw new InputException($"'{survey.Name}' has no records of single animals, which this model needs.");
        }

        if (survey.Occasions == 0)
        {
            throw new InputException(
                $"This model needs the number of occasions, which '{survey.Name}' does not give. Add --occasions to counts, or "
                    + "--bin to a log."
            );
        }

        if (!survey.Has(SurveyViews.Histories) && (matrix.VariesByOccasion || matrix.HasBehaviour))
        {
            var asker = matrix.Recapture is null ? $"'{matrix.Formula}'" : "A formula of recapture";
            throw new InputException(
                $"{asker} needs to know on which occasions each animal was caught, but '{survey.Name}' only has "
                    + "counts. Use capture histories, or leave out time, trend, behaviour and occasion covariates."
            );
        }
    }

    // By cell, over all animals.
    private double[] Totals(Func<DesignBlock, double[]> byCell)
    {
        var totals = new double[Layout.Cells];
        foreach (var block in Blocks)
        {
            for (var cell = 0; cell < totals.Length; cell++)
            {
                totals[cell] += Vectors.Dot(block.Frequencies, byCell(block).AsSpan(cell * block.Length, block.Length));
            }
        }

        return totals;
    }

    // All classes, then those of each level of each factor. A session that fails does so alone, and is no matter for this test.
    private IEnumerable<Func<int, bool>> KindsOfAnimal()
    {
        yield return _ => true;
        var factors = Matrix.Variables.Where(variable =>
            variable.Scope == CovariateScope.Individual && (variable.IsFactor || variable.IsIndicator));
        foreach (var factor in factors.Where(factor => !Survey.HasSessions && factor.Levels.Length <= MostLevelsSearched))
        {
            for (var position = 0; position < (factor.IsFactor ? factor.Levels.Length : 2); position++)
            {
                var level = position;
                yield return animalClass => factor.Values[Classes.Representative(animalClass)] == level;
            }
        }
    }

    // They are free if no two occasions are pooled in a cell, and an arbitrary shift of their logits lies in the columns' span.
    private bool HasFreeFirstCaptures(Func<int, bool> among)
    {
        foreach (var block in Blocks)
        {
            for (var at = 0; at < block.Exposures.Length; at++)
            {
                if (block.Exposures[at] > 1 && at % block.Length < block.Count && among(block.Start + (at % block.Length)))
                {
                    return false;
                }
            }
        }

        double Arbitrary(int cell) => cell < Layout.FirstCells ? 2 + Math.Sin((cell + 1.0) * (cell + 1)) : 0;
        return regression.Express(Arbitrary, among) is not null;
    }
}
