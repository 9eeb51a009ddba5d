namespace CrWorkbench.Estimation;

/// <summary>
/// A survey and a formula made ready for a likelihood with logit capture probabilities: aliased columns dropped, and
/// animals that the model cannot tell apart collapsed. Counts serve when nothing varies by occasion. It is immutable.
/// </summary>
public sealed class CaptureDesign
{
    private const int NumbersPerBlock = 4096;
    private const long MostNumbers = 400_000_000;

    private readonly CellRegression regression;
    private bool? leavesFirstCapturesFree;

    internal CaptureDesign(DesignMatrix matrix, string? by, bool byHistory)
        : this(matrix, by, byHistory, null) { }

    private CaptureDesign(DesignMatrix matrix, string? by, bool byHistory, CaptureDesign? source)
    {
        Admit(matrix);
        (Matrix, Layout) = (matrix, new CellLayout(matrix));
        Classes = source?.Classes ?? Collapse(by, byHistory);
        Blocks = source is null ? MakeBlocks() : Array.ConvertAll(source.Blocks, WithOwnColumns);
        regression = new CellRegression(Matrix, Layout, Blocks);
        var reduced = matrix.WithoutAliased(regression.CrossProducts);
        if (reduced != matrix)
        {
            (Matrix, Layout) = (reduced, new CellLayout(reduced));
            Blocks = Array.ConvertAll(Blocks, WithOwnColumns);
            regression = new CellRegression(Matrix, Layout, Blocks);
        }
    }

    /// <summary>The survey.</summary>
    public Survey Survey => Matrix.Survey;

    /// <summary>The columns, whose coefficients are a likelihood's first parameters.</summary>
    public DesignMatrix Matrix { get; }

    /// <summary>The classes of animals.</summary>
    public AnimalClasses Classes { get; }

    internal CellLayout Layout { get; }

    internal DesignBlock[] Blocks { get; }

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

    /// <summary>Starting coefficients, from a weighted regression on the logits of each cell's share of captures.</summary>
    public double[] Start()
    {
        var (trials, captures) = (new double[Layout.Cells], new double[Layout.Cells]);
        foreach (var block in Blocks)
        {
            for (var cell = 0; cell < trials.Length; cell++)
            {
                trials[cell] += Vectors.Dot(block.Frequencies, block.Trials.AsSpan(cell * block.Length, block.Length));
                captures[cell] += Vectors.Dot(block.Frequencies, block.Captures.AsSpan(cell * block.Length, block.Length));
            }
        }

        // First captures among animals known to be caught overstate p, so they count together with recaptures.
        var logits = Enumerable
            .Range(0, Layout.FirstCells)
            .Select(cell =>
            {
                var again = Layout.HasBehaviour ? cell + Layout.FirstCells : cell;
                return Special.Logit((captures[cell] + captures[again] + 0.5) / (trials[cell] + trials[again] + 1)) - 0.3;
            })
            .ToArray();
        return regression.Fit(cell => logits[cell % logits.Length], lessOffsets: true).Coefficients;
    }

    /// <summary>The design with other columns made of the same variables. The classes and their captures are shared.</summary>
    internal CaptureDesign WithColumns(DesignMatrix matrix) => new(matrix, null, false, this);

    /// <summary>
    /// Whether first captures have a free probability on every occasion that recaptures do not share. Any N then explains
    /// them equally well, unless the shape of the link is made to decide.
    /// </summary>
    internal bool LeavesFirstCapturesFree()
    {
        if (!Layout.HasBehaviour || Layout.FirstCells < Survey.Occasions || Matrix.Columns < Survey.Occasions)
        {
            return false;
        }

        // It is so if an arbitrary shift of the first-capture logits lies in the span of the columns.
        var shifts = Enumerable
            .Range(1, Layout.Cells)
            .Select(cell => cell <= Layout.FirstCells ? 2 + Math.Sin(cell * cell) : 0)
            .ToArray();
        return leavesFirstCapturesFree ??= regression.Fit(cell => shifts[cell], lessOffsets: false).Unexplained < 1e-9;
    }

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

        if (!survey.Has(SurveyViews.Histories) && (matrix.VariesByOccasion || matrix.Formula.Has(TermKinds.Behaviour)))
        {
            throw new InputException(
                $"'{matrix.Formula}' needs to know on which occasions each animal was caught, but '{survey.Name}' only has "
                    + "counts. Use capture histories, or leave out time, trend, behaviour and occasion covariates."
            );
        }
    }

    private AnimalClasses Collapse(string? by, bool byHistory)
    {
        var tally = new CaptureTally(Survey, Layout);
        var variables = Matrix.Variables.Where(variable => variable.Scope != CovariateScope.Occasion).ToArray();
        var widths = Array.ConvertAll(variables, variable => variable.Scope == CovariateScope.Individual ? 1 : Survey.Occasions);
        var (exposures, cells) = (Survey.HasUnsampledOccasions ? Layout.FirstCells : 0, byHistory ? Layout.Cells : 0);
        return AnimalClasses.Collapse(Survey, by, widths.Sum() + exposures + (2 * cells), (record, key) =>
        {
            for (var v = 0; v < variables.Length; v++)
            {
                variables[v].Values.AsSpan(record * widths[v], widths[v]).CopyTo(key);
                key = key[widths[v]..];
            }

            key.Clear();
            if (exposures > 0)
            {
                tally.AddExposures(record, key, 1);
            }

            if (byHistory)
            {
                tally.AddTrials(record, 1, key[exposures..], key[(exposures + cells)..], 1);
            }
        });
    }

    private DesignBlock[] MakeBlocks()
    {
        if ((long)Classes.Count * ((2 * Layout.Cells) + Layout.Recipes.Count) > MostNumbers)
        {
            throw new InputException(
                $"{Classes.Count} distinct animals under '{Matrix.Formula}' would need over 3 GB of memory. "
                    + "Round continuous covariates, or use fewer occasions or terms."
            );
        }

        // An odd number of cache lines, so that one class's cells do not compete for the same place in the cache.
        var size = Vectors.Pad(Math.Clamp(NumbersPerBlock / Layout.Cells, 1, 248)) | Vectors.Padding;
        var tally = new CaptureTally(Survey, Layout);
        var blocks = new DesignBlock[(Classes.Count + size - 1) / size];
        for (var b = 0; b < blocks.Length; b++)
        {
            blocks[b] = MakeBlock(b * size, Math.Min(size, Classes.Count - (b * size)), tally, blocks[0]);
        }

        for (var record = 0; record < Survey.Records; record++)
        {
            var animalClass = Classes.ClassOf(record);
            var (block, i) = (blocks[animalClass / size], animalClass % size);
            var share = Survey.Frequencies[record] / Classes.Frequencies[animalClass];
            tally.AddTrials(record, share, block.Trials.AsSpan(i), block.Captures.AsSpan(i), block.Length);
        }

        var last = blocks[^1];
        for (var at = 0; at < last.Trials.Length; at += last.Length)
        {
            last.Trials.AsSpan((at + last.Count)..(at + last.Length)).Fill(last.Trials[at + last.Count - 1]);
            last.Captures.AsSpan((at + last.Count)..(at + last.Length)).Fill(last.Captures[at + last.Count - 1]);
        }

        return blocks;
    }

    private DesignBlock MakeBlock(int start, int count, CaptureTally tally, DesignBlock? first)
    {
        var length = Vectors.Pad(count);
        var records = Records(start, count);
        var frequencies = new double[length];
        Classes.Frequencies.Slice(start, count).CopyTo(frequencies);
        var shared = first?.Length == length && !Survey.HasUnsampledOccasions;
        var exposures = shared ? first!.Exposures : new double[Layout.FirstCells * length];
        for (var i = 0; i < length && !shared; i++)
        {
            tally.AddExposures(records[i], exposures.AsSpan(i), length);
        }

        return new DesignBlock(Layout, start, count, length)
        {
            Frequencies = frequencies,
            Trials = new double[Layout.Cells * length],
            Captures = new double[Layout.Cells * length],
            Exposures = exposures,
            Offsets = Matrix.OffsetVariables.IsEmpty
                ? null
                :
                [
                    .. Layout.OccasionOfCell.SelectMany(t =>
                        records.Select(record => Matrix.OffsetVariables.Sum(v => Matrix.Variables[v].At(record, t)))
                    ),
                ],
            Values = Values(records),
        };
    }

    private DesignBlock WithOwnColumns(DesignBlock block) =>
        new(Layout, block.Start, block.Count, block.Length)
        {
            Frequencies = block.Frequencies,
            Trials = block.Trials,
            Captures = block.Captures,
            Exposures = block.Exposures,
            Offsets = block.Offsets,
            Values = Values(Records(block.Start, block.Count)),
        };

    private int[] Records(int start, int count) =>
        [.. Enumerable.Range(0, Vectors.Pad(count)).Select(i => Classes.Representative(start + Math.Min(i, count - 1)))];

    private double[][] Values(int[] records) =>
        [.. Layout.Recipes.Select(recipe => Evaluate(recipe.Pieces, recipe.Occasion, records))];

    private double[] Evaluate(ColumnPiece[] pieces, int occasion, int[] records)
    {
        var values = new double[records.Length];
        Array.Fill(values, 1);
        foreach (var piece in pieces)
        {
            var variable = Matrix.Variables[piece.Variable];
            for (var i = 0; i < values.Length; i++)
            {
                values[i] *= piece.Value(variable.At(records[i], occasion));
            }
        }

        return values;
    }
}
