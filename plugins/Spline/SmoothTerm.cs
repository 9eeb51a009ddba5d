namespace CrWorkbench.Spline;

/// <summary>
/// One <c>s(x)</c>: cubic B-splines on equal segments with a penalty on second differences (Eilers and Marx 1996). It is
/// written as a straight line, which the penalty does not see, plus bends whose coefficients are those second differences, so
/// that the penalty is their sum of squares.
/// </summary>
internal sealed class SmoothTerm
{
    private const int DefaultSegments = 12;

    private readonly Smooth smooth;

    public SmoothTerm(Smooth smooth, Survey survey)
    {
        (this.smooth, Variable) = (smooth, VariableValues.Numbers(smooth.Argument, survey));
        if (smooth.Df > Segments + 2)
        {
            throw new InputException(
                $"'{smooth.Text}' asks for more than the {Segments + 2} df that {Segments} segments allow. Lower "
                + "df or raise segments.");
        }

        HasThreeValues = Array.Exists(Variable.Values, x => x > Variable.Least && x < Variable.Most);
        Bends = HasThreeValues && Df != 1 ? MakeBends(survey) : [];
    }

    public VariableValues Variable { get; }

    public string Name => Variable.Expression == Keyword.Trend ? "s(time)" : $"s({Variable.Name})";

    public int Segments => smooth.Segments ?? DefaultSegments;

    /// <summary>The effective df that the user fixed, the slope's 1 included.</summary>
    public double? Df => smooth.Df;

    /// <summary>Whether the variable has enough distinct values for anything but a line.</summary>
    public bool HasThreeValues { get; }

    /// <summary>The penalised basis functions. Over the data each has mean 0 and no straight-line trend.</summary>
    public Bend[] Bends { get; }

    private Bend[] MakeBends(Survey survey)
    {
        // With these weights, sums give a function's mean over the data and its regression on the variable. Padding has none.
        var (count, mean) = (Variable.Values.Length, Variable.Mean);
        var length = Vectors.Pad(count);
        var (values, shares, slopes, heights) = (new double[length], new double[length], new double[length], new double[length]);
        var (perRecord, precision) = (count / Math.Max(1, survey.Records), 1 / (Variable.Sd * Variable.Sd));
        for (var i = 0; i < count; i++)
        {
            values[i] = Variable.Values[i];
            shares[i] = Variable.Scope == CovariateScope.Occasion
                ? 1.0 / count
                : survey.Frequencies[i / perRecord] / ((double)survey.Observed * perRecord);
            slopes[i] = shares[i] * (values[i] - mean) * precision;
        }

        var bends = new Bend[Segments + 1];
        foreach (var (k, knot) in Variable.Grid(bends.Length).Index())
        {
            var corner = new Bend(knot, Segments / (Variable.Most - Variable.Least));
            heights.AsSpan().Fill(1);
            corner.MultiplyVectors(values, heights);
            var trend = Vectors.Dot(slopes, heights);
            bends[k] = corner with { Level = Vectors.Dot(shares, heights) + (trend * (knot - mean)), Trend = trend };
        }

        return bends;
    }
}
