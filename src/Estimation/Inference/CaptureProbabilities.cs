using System.Globalization;
using System.Runtime.InteropServices;

namespace CrWorkbench.Estimation;

/// <summary>
/// Fitted capture probabilities of a logit model, from a maximum whose first parameters are the design's. With a random
/// effect they are those of the median animal.
/// </summary>
public static class CaptureProbabilities
{
    private const int MostRows = 240;
    private const int MostLevels = 24;
    private const int CurvePoints = 50;

    /// <summary>The chance of capture in a logit model.</summary>
    internal static Predictor Predictor { get; } = new("p", Link.Logit);

    /// <summary>Estimates the probability whose logit is an offset plus a row of the design times the coefficients.</summary>
    internal delegate Parameter Summary(string name, double offset, double[] row);

    /// <summary>
    /// The probability <c>p</c> of capture, and with behaviour <c>c</c> of recapture, for each occasion that differs and each
    /// combination of factor levels that occurs. Numeric covariates are held at their means, as the names say.
    /// </summary>
    public static ImmutableArray<Parameter> Table(DesignMatrix matrix, Maximum maximum, double level) =>
        Table(matrix, Wald(maximum, level));

    /// <summary>
    /// The rows that such a table has for any predictor, for a model that works out their values itself. The sum of the formula's
    /// terms is the offset plus the weights times the design's parameters.
    /// </summary>
    public static IReadOnlyList<(string Name, double Offset, double[] Weights)> Rows(DesignMatrix matrix, Predictor predictor)
    {
        List<(string, double, double[])> rows = [];
        Parameter Keep(string name, double offset, double[] row)
        {
            rows.Add((name, offset, [.. row]));
            return new Parameter(name, double.NaN, double.NaN, double.NaN, double.NaN);
        }

        Table(matrix, Keep, predictor);
        return rows;
    }

    internal static ImmutableArray<Parameter> Table(DesignMatrix matrix, Summary summarise, Predictor? predictor = null)
    {
        var variables = matrix.Variables;
        var occasions = matrix.Variables.Any(variable => variable.Scope == CovariateScope.Occasion) ? matrix.Survey.Occasions : 1;
        var held = variables
            .Where(v => v.Scope != CovariateScope.Occasion && !IsDiscrete(v))
            .Select(v => Describe(v, v.Mean))
            .ToList();
        var (rows, row) = (ImmutableArray.CreateBuilder<Parameter>(), new double[matrix.Columns]);
        foreach (var (names, values) in Combinations(matrix))
        {
            foreach (var again in matrix.HasBehaviour ? new[] { false, true } : [false])
            {
                for (var t = again && occasions > 1 ? 1 : 0; t < occasions && rows.Count < MostRows; t++)
                {
                    MoveTo(t, variables, values);
                    List<string> where =
                        occasions > 1 ? [matrix.Survey.OccasionNames[t], .. names, .. held] : [.. names, .. held];
                    var name = NameOf(predictor ?? Predictor, again) + (where.Count == 0 ? "" : $"[{string.Join(", ", where)}]");
                    rows.Add(summarise(name, matrix.RowAt(values, again, row), row));
                }
            }
        }

        return rows.ToImmutable();
    }

    /// <summary>
    /// For each numeric covariate, the first-capture probability over its range with a pointwise band. The other numbers are
    /// held at their means, and the row is averaged over occasions and over the animals' factor levels.
    /// </summary>
    public static ImmutableArray<Curve> Curves(DesignMatrix matrix, Maximum maximum, double level) =>
        Curves(matrix, Wald(maximum, level));

    internal static ImmutableArray<Curve> Curves(DesignMatrix matrix, Summary summarise) =>
        [
            .. Enumerable
                .Range(0, matrix.Variables.Length)
                .Where(v =>
                    matrix.Variables[v] is { Sd: > 0 } variable
                    && !IsDiscrete(variable)
                    && matrix.Parts.Any(column => !column.AfterCapture && column.Pieces.Any(piece => piece.Variable == v))
                )
                .Select(v => CurveOf(matrix, v, summarise)),
        ];

    /// <summary>What a predictor is called before or after an animal's first capture.</summary>
    internal static string NameOf(Predictor predictor, bool caughtBefore) => (caughtBefore, predictor.Name) switch
    {
        (false, var name) => name,
        (true, "p") => "c",
        (true, var name) => $"{name} after first find",
    };

    private static Curve CurveOf(DesignMatrix matrix, int index, Summary summarise)
    {
        var (variables, along) = (matrix.Variables, matrix.Variables[index]);

        // A column is a product of pieces, each of which but those of this variable is held at its typical value.
        var (grid, columns) = (along.Grid(CurvePoints), new double[matrix.Columns * CurvePoints]);
        for (var j = 0; j < matrix.Columns; j++)
        {
            var (column, typical) = (matrix.Parts[j], matrix.Parts[j].AfterCapture ? 0 : 1.0);
            foreach (var piece in column.Pieces)
            {
                typical *= piece.Variable == index || typical == 0 ? 1 : Typical(piece, variables[piece.Variable], matrix.Survey);
            }

            var values = columns.AsSpan(j * CurvePoints, CurvePoints);
            values.Fill(typical);
            foreach (var piece in column.Pieces)
            {
                piece.Multiply(piece.Variable == index ? grid.AsSpan() : [], values);
            }
        }

        var (row, points) = (new double[matrix.Columns], new Parameter[CurvePoints]);
        for (var k = 0; k < CurvePoints; k++)
        {
            for (var j = 0; j < row.Length; j++)
            {
                row[j] = columns[(j * CurvePoints) + k];
            }

            var offset = 0.0;
            foreach (var v in matrix.OffsetVariables)
            {
                offset += v == index ? grid[k] : variables[v].Mean;
            }

            points[k] = summarise("", offset, row);
        }

        ImmutableArray<double> Each(Converter<Parameter, double> part) =>
            ImmutableCollectionsMarshal.AsImmutableArray(Array.ConvertAll(points, part));
        var banded = Array.TrueForAll(points, point => double.IsFinite(point.Se));
        return new Curve(along.Name, along.Name, "capture probability", grid, Each(point => point.Estimate))
        {
            Lower = banded ? Each(point => point.Lower) : [],
            Upper = banded ? Each(point => point.Upper) : [],
        };
    }

    private static double Typical(ColumnPiece piece, VariableValues variable, Survey survey)
    {
        if (!variable.IsFactor)
        {
            return piece.Value(variable.Mean);
        }

        var (total, isOfAnimals) = (0.0, variable.Scope == CovariateScope.Individual);
        for (var i = 0; i < variable.Values.Length; i++)
        {
            total += (isOfAnimals ? survey.Frequencies[i] : 1) * piece.Value(variable.Values[i]);
        }

        return total / (isOfAnimals ? survey.Observed : variable.Values.Length);
    }

    private static Summary Wald(Maximum maximum, double level) =>
        (name, offset, row) =>
            Intervals.Probability(name, offset + Vectors.Dot(row, maximum.Point.AsSpan()), maximum.Variance(row), level);

    private static bool IsDiscrete(VariableValues variable) => variable.IsFactor || variable.IsIndicator;

    private static string Describe(VariableValues variable, double value) =>
        $"{variable.Name}="
        + (variable.IsFactor ? variable.Levels[(int)value] : Math.Round(value, 3).ToString(CultureInfo.InvariantCulture));

    private static void MoveTo(int occasion, ImmutableArray<VariableValues> variables, double[] values)
    {
        for (var v = 0; v < values.Length; v++)
        {
            values[v] = variables[v].Scope == CovariateScope.Occasion ? variables[v].Values[occasion] : values[v];
        }
    }

    private static Combination[] Combinations(DesignMatrix matrix)
    {
        var (variables, survey) = (matrix.Variables, matrix.Survey);
        var discrete = variables.Where(variable => variable.Scope != CovariateScope.Occasion && IsDiscrete(variable)).ToArray();
        Combination Of(int record) => new(
            Array.ConvertAll(discrete, variable => Describe(variable, variable.At(record, 0))),
            Array.ConvertAll([.. variables], variable => discrete.Contains(variable) ? variable.At(record, 0) : variable.Mean));
        if (discrete.Length == 0)
        {
            return [Of(0)];
        }

        var classes = AnimalClasses.Collapse(survey, null, discrete.Length, (record, key) =>
        {
            for (var v = 0; v < key.Length; v++)
            {
                key[v] = discrete[v].At(record, 0);
            }
        });
        var records = Enumerable.Range(0, classes.Count).Select(classes.Representative).ToArray();
        Array.Sort(records, (a, b) => Array.Find(discrete, variable => variable.At(a, 0) != variable.At(b, 0)) is { } differing
            ? differing.At(a, 0).CompareTo(differing.At(b, 0))
            : 0);
        return Array.ConvertAll(records[..Math.Min(records.Length, MostLevels)], Of);
    }

    private sealed record Combination(string[] Names, double[] Values);
}
