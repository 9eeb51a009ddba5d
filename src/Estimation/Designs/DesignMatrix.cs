namespace CrWorkbench.Estimation;

/// <summary>
/// The linear terms and offsets of a formula on one survey, as a row of numbers for any record, occasion and capture state.
/// Rows are in scaled units; <see cref="Coefficients"/> goes back to the user's. Smooths and <c>individual</c> are left to
/// the model. It is immutable.
/// </summary>
public sealed class DesignMatrix
{
    internal const int MostColumns = 2000;

    /// <summary>What the names of the coefficients of <see cref="Recapture"/> start with.</summary>
    internal const string RecapturePrefix = "c:";

    /// <summary>The code of the note that names the columns which were dropped.</summary>
    internal const string AliasedCode = "aliased";

    private DesignMatrix(Formula formula, Survey survey, bool standardises = true)
    {
        var builder = new ColumnBuilder(formula, survey, standardises);
        (Formula, Survey, Parts) = (formula, survey, builder.Build());
        CoefficientNames = [.. Parts.Select(column => column.Name)];
        OffsetVariables = RecaptureOffsetVariables = OffsetsOf(formula, builder);
        Variables = [.. builder.Variables];
    }

    /// <summary>The number of columns, which is the number of parameters.</summary>
    public int Columns => Parts.Length;

    /// <summary>What the user should be told about the design, such as columns dropped as aliased.</summary>
    public ImmutableArray<Note> Notes { get; private set; } = [];

    /// <summary>Whether rows differ between animals.</summary>
    public bool VariesByAnimal => Variables.Any(variable => variable.Scope != CovariateScope.Occasion);

    /// <summary>Whether rows differ between occasions, for an animal in one capture state.</summary>
    public bool VariesByOccasion => Variables.Any(variable => variable.Scope != CovariateScope.Individual);

    /// <summary>The formula.</summary>
    public Formula Formula { get; }

    /// <summary>The formula of animals that were caught before, when they have one of their own.</summary>
    internal Formula? Recapture { get; private set; }

    /// <summary>Whether rows change once an animal has been caught.</summary>
    internal bool HasBehaviour => Recapture is not null || Formula.Has(TermKinds.Behaviour);

    /// <summary>The columns of the intercepts, in the formulas to which an animal's own effect is added.</summary>
    internal IEnumerable<int> InterceptsOfEffect => Enumerable.Range(0, Columns).Where(j =>
        Parts[j].Name == "intercept" || (Parts[j].Name == $"{RecapturePrefix}intercept" && Recapture!.Has(TermKinds.Individual)));

    internal Survey Survey { get; }

    internal ImmutableArray<DesignColumn> Parts { get; private set; }

    internal ImmutableArray<VariableValues> Variables { get; private set; }

    internal ImmutableArray<int> OffsetVariables { get; }

    internal ImmutableArray<int> RecaptureOffsetVariables { get; private set; }

    /// <summary>The names of the coefficients in the user's units, aliased ones included.</summary>
    internal ImmutableArray<string> CoefficientNames { get; private set; }

    /// <summary>Evaluates a formula on a survey.</summary>
    /// <exception cref="InputException">A column is unknown, has missing values, or is text where a number is needed.</exception>
    public static DesignMatrix Build(Formula formula, Survey survey) => new(formula, survey);

    /// <summary>Fills <paramref name="row"/> for a record on an occasion (0 if there are none), and returns its offset.</summary>
    public double Row(int record, int occasion, bool caughtBefore, Span<double> row)
    {
        Span<double> values = Variables.Length <= 64 ? stackalloc double[Variables.Length] : new double[Variables.Length];
        for (var v = 0; v < values.Length; v++)
        {
            values[v] = Variables[v].At(record, occasion);
        }

        return RowAt(values, caughtBefore, row);
    }

    /// <summary>
    /// The coefficients in the user's units, with Wald intervals, from a maximum whose first <see cref="Columns"/> parameters
    /// belong to this design. One that has run to infinity has no standard error.
    /// </summary>
    public ImmutableArray<Parameter> Coefficients(Maximum maximum, double level)
    {
        var z = Special.NormalCritical(level);
        return
        [
            .. Contrasts()
                .Select(coefficient =>
                {
                    var estimate = Vectors.Dot(coefficient.Weights, maximum.Point.AsSpan()[..Columns]);
                    var se = Math.Sqrt(maximum.Variance(coefficient.Weights));
                    return new Parameter(coefficient.Name, estimate, se, estimate - (z * se), estimate + (z * se));
                }),
        ];
    }

    /// <summary>
    /// Each coefficient in the user's units, as its name and the weights that make it from the scaled parameters.
    /// </summary>
    public IReadOnlyList<(string Name, double[] Weights)> Contrasts()
    {
        var weights = new double[]?[CoefficientNames.Length];
        for (var j = 0; j < Columns; j++)
        {
            foreach (var (coefficient, multiplier) in Parts[j].InUserUnits)
            {
                (weights[coefficient] ??= new double[Columns])[j] += multiplier;
            }
        }

        List<(string, double[])> contrasts = [];
        for (var k = 0; k < weights.Length; k++)
        {
            if (weights[k] is { } kept)
            {
                contrasts.Add((CoefficientNames[k], kept));
            }
        }

        return contrasts;
    }

    /// <summary>
    /// The design with the basis of a smooth as its last columns. They are neither reported as coefficients nor dropped as
    /// aliased, since a penalty is meant to act on them, and they take part in curves and predictions.
    /// </summary>
    /// <param name="smooth">One of the formula's smooths.</param>
    /// <param name="basis">Makes the basis functions from the values that the smooth's variable takes in the survey.</param>
    /// <exception cref="InputException">The variable is unknown, is not a number, or has missing values.</exception>
    public DesignMatrix WithSmooth(SmoothRequest smooth, Func<IReadOnlyList<double>, IEnumerable<Func<double, double>>> basis)
    {
        var variable = VariableValues.Numbers(smooth.Argument, Survey);
        return WithBasis(variable, basis(variable.Values.AsReadOnly()));
    }

    /// <summary>The design without the columns that earlier ones already span, with a note that names them.</summary>
    /// <param name="crossProducts">
    /// X'WX, row after row, over every row that the likelihood uses, with any positive weights.
    /// </param>
    public DesignMatrix WithoutAliased(ReadOnlySpan<double> crossProducts)
    {
        var aliased = Cholesky.DependentColumns(crossProducts, Columns, j => Parts[j].IsPenalised);
        if (aliased.Count == 0)
        {
            return this;
        }

        var copy = (DesignMatrix)MemberwiseClone();
        copy.Parts = [.. Parts.Where((_, j) => !aliased.Contains(j))];
        copy.Notes = Notes.Add(
            new Note(
                AliasedCode,
                $"These data cannot tell {Spelling.List(aliased.Select(j => Parts[j].Name))} apart from the earlier terms of the "
                    + "formula, so it has no coefficient. The estimate of abundance is the same without it."
            )
        );
        return copy.Columns > 0
            ? copy
            : throw new InputException($"Every term of '{Formula}' is zero in these data. Keep the intercept.");
    }

    /// <summary>The design in the user's units, so that each column goes with the reported coefficient of its name.</summary>
    internal static DesignMatrix InUserUnits(Formula formula, Survey survey) => new(formula, survey, standardises: false);

    /// <summary>
    /// Fills a row from a value for each of <see cref="Variables"/>, which need not be any animal's, and returns its offset.
    /// </summary>
    internal double RowAt(ReadOnlySpan<double> values, bool caughtBefore, Span<double> row)
    {
        for (var j = 0; j < Parts.Length; j++)
        {
            var product = Parts[j].AppliesTo(caughtBefore) ? 1.0 : 0.0;
            foreach (var piece in Parts[j].Pieces)
            {
                product *= piece.Value(values[piece.Variable]);
            }

            row[j] = product;
        }

        var offset = 0.0;
        foreach (var variable in caughtBefore ? RecaptureOffsetVariables : OffsetVariables)
        {
            offset += values[variable];
        }

        return offset;
    }

    /// <summary>The design in which these columns hold until an animal is caught, and those of another formula after.</summary>
    internal DesignMatrix WithRecapture(Formula recapture)
    {
        var builder = new ColumnBuilder(recapture, Survey) { Variables = [.. Variables], IsOfRecapture = true };
        var added = builder.Build().Select(column => column with
        {
            Name = RecapturePrefix + column.Name,
            AfterCapture = true,
            InUserUnits =
                [.. column.InUserUnits.Select(part => part with { Coefficient = CoefficientNames.Length + part.Coefficient })],
        }).ToList();
        var copy = (DesignMatrix)MemberwiseClone();
        copy.Recapture = recapture;
        copy.Parts = [.. Parts.Select(column => column with { UntilCapture = true }), .. added];
        copy.CoefficientNames = CoefficientNames.AddRange(added.Select(column => column.Name));
        copy.RecaptureOffsetVariables = OffsetsOf(recapture, builder);
        copy.Variables = [.. builder.Variables];
        return copy;
    }

    /// <summary>
    /// The design with one more column and coefficient: a straight line in a numeric variable, zero at its mean.
    /// </summary>
    internal DesignMatrix WithSlope(VariableValues variable, string name)
    {
        var (mean, scale) = (variable.Mean, variable.Sd > 0 ? variable.Sd : 1);
        var copy = WithBasis(variable, [x => (x - mean) / scale]);
        copy.Parts = Parts.Add(copy.Parts[^1] with { Name = name, InUserUnits = [new(CoefficientNames.Length, 1 / scale)] });
        copy.CoefficientNames = CoefficientNames.Add(name);
        return copy;
    }

    /// <summary>The design with basis functions of a numeric variable as its last columns, for a penalty to act on.</summary>
    internal DesignMatrix WithBulkBasis(VariableValues variable, IBasisFunction[] basis) =>
        WithPieces(variable, basis.Select(function => new ColumnPiece(0, "", function.Value) { InBulk = function }));

    internal DesignMatrix WithBasis(VariableValues variable, IEnumerable<Func<double, double>> basis) =>
        WithPieces(variable, basis.Select(function => new ColumnPiece(0, "", function)));

    // Gives each piece its variable and its key.
    private DesignMatrix WithPieces(VariableValues variable, IEnumerable<ColumnPiece> pieces)
    {
        var copy = (DesignMatrix)MemberwiseClone();
        var index = Variables.TakeWhile(known => !known.Expression.Is(variable.Expression)).Count();
        copy.Variables = index < Variables.Length ? Variables : Variables.Add(variable);
        copy.Parts = Parts.AddRange(
            pieces.Select((piece, k) => new DesignColumn(
                $"s({variable.Name}).{k + 1}", [piece with { Variable = index, Key = $"basis{Columns + k}" }], false)
            {
                IsBasis = true,
            }));
        return copy.Columns <= MostColumns
            ? copy
            : throw new InputException($"The smooths take the model past {MostColumns} coefficients. Use fewer segments.");
    }

    private ImmutableArray<int> OffsetsOf(Formula formula, ColumnBuilder builder) =>
        [.. formula.Offsets.Select(offset => builder.IndexOf(VariableValues.Numbers(offset, Survey).Expression))];
}
