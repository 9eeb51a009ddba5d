using System.Runtime.InteropServices;

namespace CrWorkbench.Estimation;

/// <summary>Adds the coefficients of a formula to a result, with all that it needs to predict without its model.</summary>
public static class Coefficients
{
    // A smooth is kept as its values on a grid this fine, between which cubics are as good as exact.
    private const int BasisPoints = 97;

    /// <summary>
    /// The result with a predictor, its coefficients in the user's units, and their covariance with the estimates that it has.
    /// The coefficients of every predictor but the first are named with its name and a colon before them.
    /// </summary>
    /// <param name="result">A result from <paramref name="maximum"/>. One without an estimate is left as it is.</param>
    /// <param name="predictor">The parameter's name and link.</param>
    /// <param name="matrix">Its design.</param>
    /// <param name="maximum">The maximum of the likelihood.</param>
    /// <param name="firstParameter">Where the design's columns start among the likelihood's parameters.</param>
    public static FitResult Add(
        FitResult result, Predictor predictor, DesignMatrix matrix, Maximum maximum, int firstParameter = 0)
    {
        if (result.IsWithheld)
        {
            return result;
        }

        var prefix = result.Predictors.IsEmpty ? "" : $"{predictor.Name}:";
        var level = result.Abundance.Level;
        var keepsCovariance = !result.Covariance.Quantities.IsEmpty;
        var (coefficients, quantities) = (result.Coefficients.ToBuilder(), result.Covariance.Quantities.ToList());
        var gradient = new double[firstParameter + matrix.Columns];
        void Keep(string name, ReadOnlySpan<double> weights, bool isReported)
        {
            weights.CopyTo(gradient.AsSpan(firstParameter));
            var estimate = Vectors.Dot(gradient, maximum.Point.AsSpan());
            if (isReported)
            {
                coefficients.Add(Intervals.OnLink(prefix + name, Link.Identity, estimate, maximum.Variance(gradient), level));
            }

            if (keepsCovariance)
            {
                quantities.Add(maximum.Factor.FromInformation(Covariance.OfCoefficient(prefix + name), estimate, gradient));
            }
        }

        foreach (var (name, weights) in matrix.Contrasts())
        {
            Keep(name, weights, isReported: true);
        }

        List<Curve> bases = [];
        for (var j = 0; j < matrix.Columns && keepsCovariance; j++)
        {
            if (matrix.Parts[j].IsBasis)
            {
                var unit = new double[matrix.Columns];
                unit[j] = 1;
                var name = $"{Covariance.Hidden}{j}";
                bases.Add(Tabulate(matrix, j, prefix + name, bases.LastOrDefault()));
                Keep(name, unit, isReported: false);
            }
        }

        var kept =
            predictor with { Formula = matrix.Formula.ToString(), Start = double.NaN, Prefix = prefix, Bases = [.. bases] };
        var recapture =
            new Predictor("c", predictor.Link) { Formula = $"{matrix.Recapture}", Prefix = DesignMatrix.RecapturePrefix };
        return result with
        {
            Coefficients = coefficients.ToImmutable(),
            Covariance = keepsCovariance ? new Covariance(quantities) : result.Covariance,
            Predictors = matrix.Recapture is null ? [.. result.Predictors, kept] : [.. result.Predictors, kept, recapture],
        };
    }

    // The columns of one smooth share a grid.
    private static Curve Tabulate(DesignMatrix matrix, int column, string name, Curve? previous)
    {
        var piece = matrix.Parts[column].Pieces[0];
        var variable = matrix.Variables[piece.Variable];
        var grid = previous?.XLabel == variable.Expression.Text ? previous.X : variable.Grid(BasisPoints);
        var values = new double[grid.Length];
        values.AsSpan().Fill(1);
        piece.Multiply(grid.AsSpan(), values);
        return new Curve(name, variable.Expression.Text, "", grid, ImmutableCollectionsMarshal.AsImmutableArray(values));
    }
}
