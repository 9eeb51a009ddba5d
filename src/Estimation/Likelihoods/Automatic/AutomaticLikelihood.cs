namespace CrWorkbench.Estimation;

/// <summary>
/// The conditional likelihood of a model's two probabilities, with exact derivatives that the model never writes down. An
/// instance belongs to one thread.
/// </summary>
public sealed class AutomaticLikelihood : ICompleteLikelihood, ISparseObjective, IStratifiedHazards
{
    // With more variables than this, the square of the hazard's gradient is cheaper to form among the parameters.
    private const int FewVariables = 4;

    private readonly IClassProbabilities model;
    private readonly Values values;
    private readonly Tape tape;
    private readonly double[] start;
    private readonly double[] missedGradient;

    /// <summary>Drops the columns that the model could not tell apart, and finds where to start.</summary>
    /// <exception cref="InputException">The model cannot take a formula.</exception>
    public AutomaticLikelihood(PredictorDesign design, IClassProbabilities model)
    {
        this.model = model;
        (Design, start) = design.Reduce(Trace(design, model));
        values = new Values(Design);
        tape = new Tape(values.Variables);
        Dimension = Design.Dimension;
        missedGradient = new double[Dimension];
        Sparsity = Dimension > Sparsity.SmallSize
            ? Sparsity.OfTerms(Dimension, Enumerable.Range(0, Classes.Count).Select(values.Reach))
            : null;
    }

    /// <summary>The design, less any aliased columns.</summary>
    public PredictorDesign Design { get; }

    /// <inheritdoc/>
    public int Dimension { get; }

    /// <inheritdoc/>
    public AnimalClasses Classes => Design.Classes;

    /// <summary>The parameters that give each predictor about its <see cref="Predictor.Start"/>.</summary>
    public ReadOnlySpan<double> Start => start;

    /// <summary>Where the information can be other than zero, when animals fall in many levels; otherwise null.</summary>
    internal Sparsity? Sparsity { get; }

    Sparsity? ISparseObjective.Sparsity => Sparsity;

    int[][] IStratifiedHazards.Reach => Reach;

    private int[][] Reach => field ??= [.. Enumerable.Range(0, Classes.Count).Select(values.Reach)];

    /// <summary>Any function of a class's values at a point, with its gradient in the parameters.</summary>
    public double Differentiate(Func<Values, Number> function, int animalClass, ReadOnlySpan<double> point, Span<double> gradient)
    {
        var result = function(values.MoveTo(animalClass, point, gradient.IsEmpty ? null : tape));
        gradient.Clear();
        AddDerivatives(result, gradient, []);
        return result.Value;
    }

    /// <inheritdoc/>
    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient, Span<double> information) =>
        Sum(point, 0, [], gradient, information);

    /// <inheritdoc/>
    public double EvaluateTilted(ReadOnlySpan<double> point, double tilt, Span<double> gradient, Span<double> information) =>
        Sum(point, tilt, [], gradient, information);

    /// <inheritdoc/>
    public void Hazards(ReadOnlySpan<double> point, Span<double> hazards, Span<double> gradients)
    {
        gradients.Clear();
        for (var i = 0; i < Classes.Count; i++)
        {
            var hazard = -model.LogMissed(i, values.MoveTo(i, point, gradients.IsEmpty ? null : tape));
            hazards[i] = hazard.Value;
            AddDerivatives(hazard, gradients.IsEmpty ? [] : gradients.Slice(i * Dimension, Dimension), []);
        }
    }

    double ICompleteLikelihood.EvaluateWithUnseen(
        ReadOnlySpan<double> point, ReadOnlySpan<double> unseen, Span<double> gradient, Span<double> information) =>
        Sum(point, 0, unseen, gradient, information);

    int[] IStratifiedHazards.StrataOfClasses() => [.. Enumerable.Range(0, Classes.Count)];

    bool IStratifiedHazards.FindHazards(ReadOnlySpan<double> point, Span<double> hazards, double[][]? slopes)
    {
        Array.Clear(missedGradient);
        for (var i = 0; i < Classes.Count; i++)
        {
            var hazard = -model.LogMissed(i, values.MoveTo(i, point, slopes is null ? null : tape));
            hazards[i] = hazard.Value;
            AddDerivatives(hazard, slopes is null ? [] : missedGradient, []);
            for (var k = 0; k < slopes?[i].Length; k++)
            {
                (slopes[i][k], missedGradient[Reach[i][k]]) = (missedGradient[Reach[i][k]], 0);
            }
        }

        return !double.IsNaN(hazards[0]);
    }

    // Which values the model reads: recapture on the first occasion, or survival after the last, must not count as data.
    private static Func<int, int, int, bool> Trace(PredictorDesign design, IClassProbabilities model)
    {
        var (values, point) = (new Values(design), new double[design.Dimension]);
        if (values.Variables == design.Predictors.Length)
        {
            return (_, _, _) => true;
        }

        var wasRead = new bool[design.Classes.Count * values.Variables];
        for (var i = 0; i < design.Classes.Count; i++)
        {
            model.LogMissed(i, values.MoveTo(i, point, null));
            model.LogProbability(i, values);
            values.WasRead.CopyTo(wasRead, i * values.Variables);
        }

        return (predictor, animalClass, cell) => wasRead[(animalClass * values.Variables) + values.VariableOf(predictor, cell)];
    }

    private double Sum(
        ReadOnlySpan<double> point, double tilt, ReadOnlySpan<double> unseen, Span<double> gradient, Span<double> information)
    {
        gradient.Clear();
        information.Clear();
        var sum = 0.0;
        for (var i = 0; i < Classes.Count; i++)
        {
            var at = values.MoveTo(i, point, gradient.IsEmpty ? null : tape);
            var logMissed = model.LogMissed(i, at);
            var forUnseen = unseen.IsEmpty
                ? Conditioning(logMissed, tilt, Classes.Frequencies[i], information)
                : Classes.Frequencies[i] * unseen[i] * logMissed;
            var term = model.LogProbability(i, at) + forUnseen;
            sum += term.Value;
            AddDerivatives(term, gradient, information);
        }

        Symmetrise(IsPacked(information) ? [] : information);
        return sum;
    }

    // The term -n log(1 - q). When q has many variables, the term's curvature in log q goes straight into the information.
    private Number Conditioning(in Number logMissed, double tilt, double animals, Span<double> information)
    {
        if (information.IsEmpty || values.Variables <= FewVariables || IsPacked(information))
        {
            return -animals * Number.LogComplement(logMissed + tilt);
        }

        var term = -animals * Number.LogComplement(tape.Variable(0, logMissed.Value + tilt));
        Array.Clear(missedGradient);
        AddDerivatives(logMissed, missedGradient, []);
        for (var j = 0; j < Dimension; j++)
        {
            if (missedGradient[j] != 0)
            {
                var factor = -term.Curve * missedGradient[j];
                Vectors.AddScaled(factor, missedGradient, information.Slice(j * Dimension, j));
                information[(j * Dimension) + j] += factor * missedGradient[j] / 2;
            }
        }

        return logMissed.Apply(term.Value, term.Slope, 0);
    }

    private bool IsPacked(Span<double> information) => information.Length == Sparsity?.Length;

    private void AddDerivatives(in Number term, Span<double> gradient, Span<double> information)
    {
        if (gradient.IsEmpty)
        {
            return;
        }

        tape.Differentiate(term, withHessian: !information.IsEmpty);
        for (var u = 0; u < values.Variables; u++)
        {
            var slope = tape.Gradient[u];
            var curvatures = information.IsEmpty ? [] : tape.HessianRow(u);
            if (slope == 0 && curvatures.IsEmpty)
            {
                continue;
            }

            var first = values.FirstParameterOf(u);
            var row = values.Row(u);
            row.AddTo(slope, gradient[first..]);
            for (var k = 0; k < curvatures.Length; k++)
            {
                if (curvatures[k] != 0)
                {
                    var v = u + 1 - curvatures.Length + k;
                    AddProduct(u, v, u == v ? -curvatures[k] / 2 : -curvatures[k], information);
                }
            }
        }
    }

    // Adds the product M of two variables' rows, and its transpose. In a whole matrix, that is left to Symmetrise.
    private void AddProduct(int u, int v, double weight, Span<double> information)
    {
        var (top, left) = (values.FirstParameterOf(u), values.FirstParameterOf(v));
        var row = values.Row(u);
        var other = values.Row(v);
        if (!IsPacked(information))
        {
            row.AddProductTo(weight, other, information[((top * Dimension) + left)..], Dimension);
            return;
        }

        for (var a = 0; a < row.Columns.Length; a++)
        {
            for (var b = 0; b < other.Columns.Length; b++)
            {
                var (j, k) = (top + row.Columns[a], left + other.Columns[b]);
                information[Sparsity!.IndexOf(j, k)] += (j == k ? 2 : 1) * weight * row.Values[a] * other.Values[b];
            }
        }
    }

    private void Symmetrise(Span<double> matrix)
    {
        for (var j = 0; j < Dimension && !matrix.IsEmpty; j++)
        {
            for (var k = 0; k <= j; k++)
            {
                var sum = matrix[(j * Dimension) + k] + matrix[(k * Dimension) + j];
                (matrix[(j * Dimension) + k], matrix[(k * Dimension) + j]) = (sum, sum);
            }
        }
    }
}
