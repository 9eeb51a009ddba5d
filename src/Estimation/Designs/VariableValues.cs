using System.Runtime.InteropServices;

namespace CrWorkbench.Estimation;

/// <summary>One variable of a formula, evaluated on a survey, with no value missing.</summary>
internal sealed class VariableValues
{
    private readonly int occasions;

    private VariableValues(
        Expression expression,
        Survey survey,
        CovariateScope scope,
        double[] values,
        ImmutableArray<string> levels
    )
    {
        (Expression, Scope, Values, Levels, occasions) = (expression, scope, values, levels, survey.Occasions);
        var perRecord = scope == CovariateScope.Individual ? 1 : occasions;
        double weights = 0,
            sum = 0,
            squares = 0;
        (Least, Most) = (double.PositiveInfinity, double.NegativeInfinity);
        for (var index = 0; index < values.Length; index++)
        {
            // Sums about the first value, so that a large mean does not swamp a small spread.
            var weight = scope == CovariateScope.Occasion ? 1.0 : survey.Frequencies[index / perRecord];
            var shifted = values[index] - values[0];
            (weights, sum, squares) = (weights + weight, sum + (weight * shifted), squares + (weight * shifted * shifted));
            (Least, Most) = (Math.Min(Least, values[index]), Math.Max(Most, values[index]));
        }

        Mean = values.Length == 0 ? 0 : values[0] + (sum / weights);
        Sd = values.Length == 0 ? 0 : Math.Sqrt(Math.Max(0, (squares / weights) - (sum / weights * sum / weights)));
        IsIndicator = !IsFactor && Array.TrueForAll(values, value => value is 0 or 1);
    }

    public Expression Expression { get; }

    public string Name => Expression is ColumnName column ? column.Name : Expression.Text;

    public CovariateScope Scope { get; }

    /// <summary>
    /// Numbers or positions in <see cref="Levels"/>, laid out as in a <see cref="Covariate"/>. Not to be changed.
    /// </summary>
    public double[] Values { get; }

    public ImmutableArray<string> Levels { get; }

    public bool IsFactor => !Levels.IsEmpty;

    /// <summary>Whether it is numeric with only the values 0 and 1.</summary>
    public bool IsIndicator { get; }

    /// <summary>The mean over the animals seen, or over occasions.</summary>
    public double Mean { get; }

    public double Sd { get; }

    public double Least { get; }

    public double Most { get; }

    /// <summary>Evenly spaced numbers from <see cref="Least"/> to <see cref="Most"/>.</summary>
    public ImmutableArray<double> Grid(int points)
    {
        var grid = new double[points];
        for (var k = 0; k < points; k++)
        {
            grid[k] = double.Lerp(Least, Most, k / (points - 1.0));
        }

        return ImmutableCollectionsMarshal.AsImmutableArray(grid);
    }

    public double At(int record, int occasion) =>
        Values[
            Scope switch
            {
                CovariateScope.Individual => record,
                CovariateScope.Occasion => occasion,
                _ => (record * occasions) + occasion,
            }
        ];

    public void Gather(ReadOnlySpan<int> records, int occasion, Span<double> into)
    {
        for (var i = 0; i < records.Length; i++)
        {
            into[i] = At(records[i], occasion);
        }
    }

    public static VariableValues Of(Expression expression, Survey survey)
    {
        if (expression is Keyword word && survey.FindCovariate(PredictorSteps.ColumnOf(word.Word)) is { } ofSteps)
        {
            return new(word, survey, ofSteps.Scope, Complete(ofSteps, survey), ofSteps.Levels);
        }

        if (expression is Keyword keyword)
        {
            var offset = keyword == Keyword.Time ? 0 : 1;
            return survey.Occasions == 0
                ? throw new InputException(
                    $"The term '{keyword.Word}' needs occasions, and '{survey.Name}' has none. Bin a log with --bin."
                )
                : new(
                    keyword,
                    survey,
                    CovariateScope.Occasion,
                    [.. Enumerable.Range(offset, survey.Occasions).Select(t => (double)t)],
                    keyword == Keyword.Time ? survey.OccasionNames : []
                );
        }

        if (expression is ColumnName column)
        {
            var covariate = Find(column.Name, survey);
            var values = Complete(covariate, survey);
            return new(new ColumnName(covariate.Name), survey, covariate.Scope, values, covariate.Levels);
        }

        if (expression is FunctionCall { Function: "factor" } call)
        {
            var inner = Of(call.Argument, survey);
            var factor = Covariate.Numeric(inner.Name, inner.Values, inner.Scope).AsFactor();
            return new(expression, survey, inner.Scope, [.. factor.Values], inner.IsFactor ? inner.Levels : factor.Levels);
        }

        var (scope, computed) = Compute(DataBinding.Bind(expression, survey), survey);
        return Array.TrueForAll(computed, double.IsFinite) && scope is { } known
            ? new(expression, survey, known, computed, [])
            : throw new InputException(
                scope is null
                    ? $"The term '{expression.Text}' is a constant. Leave it out."
                    : $"'{expression.Text}' has no finite value for {Places(scope.Value, computed, survey)}. "
                        + "Correct the data or change the term."
            );
    }

    /// <summary>The values of a variable that has to be numeric.</summary>
    public static VariableValues Numbers(Expression expression, Survey survey) =>
        Of(expression, survey) is { IsFactor: false } values
            ? values
            : throw new InputException(
                $"'{expression.Text}' holds text ({Spelling.List(Of(expression, survey).Levels, 4)}), so it can only be a "
                    + "factor. Use it as a plain term, or correct the cells that are not numbers."
            );

    /// <summary>A covariate's values, with those that can play no part filled in.</summary>
    /// <exception cref="InputException">Others are missing; the message names their rows.</exception>
    public static double[] Complete(Covariate covariate, Survey survey)
    {
        var values = ImmutableCollectionsMarshal.AsArray(covariate.Values)!;
        if (!Array.Exists(values, double.IsNaN))
        {
            return values;
        }

        if (covariate.Scope == CovariateScope.IndividualByOccasion && survey.HasUnsampledOccasions)
        {
            var filler = values.FirstOrDefault(double.IsFinite, double.NaN);
            values =
            [
                .. values.Select(
                    (value, index) =>
                        double.IsNaN(value)
                        && survey.History(index / survey.Occasions)[index % survey.Occasions] == Encounter.NotSampled
                            ? filler
                            : value
                ),
            ];
        }

        return !Array.Exists(values, double.IsNaN)
            ? values
            : throw new InputException(
                $"The column '{covariate.Name}' has no value for {Places(covariate.Scope, values, survey)}. Fill in what is "
                    + "missing, or do without the column: leaving those animals out would lower the estimate."
            );
    }

    private static Covariate Find(string name, Survey survey) =>
        survey.FindCovariate(name)
        ?? throw new InputException(
            $"The formula uses '{name}', but '{survey.Name}' has no such covariate. "
                + Spelling.Suggest(name, [.. survey.Covariates.Select(c => c.Name), "time", "trend", "behaviour", "individual"])
        );

    // A constant has no scope and a single value.
    private static (CovariateScope? Scope, double[] Values) Compute(Expression expression, Survey survey)
    {
        switch (expression)
        {
            case Constant constant:
                return (null, [constant.Value]);
            case BoundFunction { Argument: ColumnName } ofColumn:
                var column = Of(ofColumn.Argument, survey);
                return (column.Scope, Array.ConvertAll(column.Values, ofColumn.Apply.Invoke));
            case BoundFunction bound:
                var inner = Compute(bound.Argument, survey);
                return (inner.Scope, Array.ConvertAll(inner.Values, bound.Apply.Invoke));
            case FunctionCall call:
                var argument = Compute(call.Argument, survey);
                return (argument.Scope, [.. argument.Values.Select(FunctionCall.Functions[call.Function.ToLowerInvariant()])]);
            case Arithmetic arithmetic:
                var (left, right) = (Compute(arithmetic.Left, survey), Compute(arithmetic.Right, survey));
                var scope =
                    left.Scope is null || right.Scope is null || left.Scope == right.Scope
                        ? left.Scope ?? right.Scope
                        : CovariateScope.IndividualByOccasion;
                var count =
                    scope == CovariateScope.IndividualByOccasion
                        ? survey.Records * survey.Occasions
                        : (left.Scope is null ? right : left).Values.Length;
                double At((CovariateScope? Scope, double[] Values) side, int index) =>
                    side.Values[
                        side.Scope == scope ? index
                        : side.Scope is null ? 0
                        : side.Scope == CovariateScope.Individual ? index / survey.Occasions
                        : index % survey.Occasions
                    ];
                return (
                    scope,
                    [.. Enumerable.Range(0, count).Select(index =>
                        Calculator.Apply(arithmetic.Operator, At(left, index), At(right, index)))]
                );
            default:
                var values = Numbers(expression, survey);
                return (values.Scope, values.Values);
        }
    }

    private static string Places(CovariateScope scope, double[] values, Survey survey)
    {
        string Row(int record) =>
            survey.Id(record) is { } id && survey.Line(record) is { } line ? $"{id} (line {line})" : survey.Label(record);
        return Spelling.List(
            Enumerable
                .Range(0, values.Length)
                .Where(index => !double.IsFinite(values[index]))
                .Select(index =>
                    scope switch
                    {
                        CovariateScope.Individual => Row(index),
                        CovariateScope.Occasion => $"occasion {survey.OccasionNames[index]}",
                        _ => $"{Row(index / survey.Occasions)} on occasion {survey.OccasionNames[index % survey.Occasions]}",
                    }
                )
        );
    }
}
