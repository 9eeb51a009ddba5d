namespace CrWorkbench.ContinuousTime;

/// <summary>
/// The likelihood of counts that are above 0. Its parameters are the coefficients, then log alpha if the law is dispersed, then,
/// if it is <paramref name="inflated"/>, the logit of the share omega of the animals listed that are false singletons.
/// </summary>
internal sealed class CountLikelihood(CountData data, CountLaw law, bool inflated = false) : IConditionalLikelihood
{
    private const double StartLogAlpha = -1;
    private const double StartLogitOmega = -2;

    private readonly int columns = data.Matrix.Columns;

    public CountData Data => data;

    public CountLaw Law => law;

    public bool IsInflated => inflated;

    public AnimalClasses Classes => data.Classes;

    public int Dimension => columns + (law.IsDispersed ? 1 : 0) + (inflated ? 1 : 0);

    public double[] Start() => [.. data.Start(law), .. law.IsDispersed ? [StartLogAlpha] : Array.Empty<double>(),
        .. inflated ? [StartLogitOmega] : Array.Empty<double>()];

    public Maximum Maximise(CancellationToken cancellation = default) => Newton.Maximise(this, Start(), cancellation);

    public double LogAlpha(ReadOnlySpan<double> point) => law.IsDispersed ? point[columns] : 0;

    public double Omega(ReadOnlySpan<double> point) => inflated ? Special.Logistic(point[Dimension - 1]) : 0;

    /// <summary>The law of the real animals of a class.</summary>
    public CountDistribution Distribution(int animalClass, ReadOnlySpan<double> point) =>
        law.At(data.Predictor(animalClass, point), LogAlpha(point));

    /// <summary>The variance of one parameter; NaN when it has run to infinity.</summary>
    public double Variance(Maximum maximum, int parameter) =>
        maximum.Variance([.. Enumerable.Range(0, Dimension).Select(j => j == parameter ? 1.0 : 0)]);

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient, Span<double> information) =>
        EvaluateTilted(point, 0, gradient, information);

    public double EvaluateTilted(ReadOnlySpan<double> point, double tilt, Span<double> gradient, Span<double> information)
    {
        gradient.Clear();
        information.Clear();
        var logAlpha = Jet.LogDispersion(LogAlpha(point));
        var logitOmega = Jet.LogitInflation(inflated ? point[Dimension - 1] : 0);
        var logRealShare = -1 * logitOmega.Softplus();
        var sum = law.LogFactor(data, logAlpha);
        for (var i = 0; i < Classes.Count; i++)
        {
            var (eta, count) = (Jet.Predictor(data.Predictor(i, point)), data.Count(i));
            var hazard = law.Hazard(eta, logAlpha);
            var term = law.LogKernel(count, eta, logAlpha, hazard) - law.LogCondition(hazard + -tilt);
            if (inflated)
            {
                // omega + (1 - omega) P(1) = (1 - omega) (odds of omega + P(1)).
                term = logRealShare + (count == 1 ? logitOmega + (term - logitOmega).Softplus() : term);
            }

            term = Classes.Frequencies[i] * term;
            sum += term;
            AddCoefficientTerms(term, data.Row(i), gradient, information);
        }

        SetOtherTerms(sum, gradient, information);
        return sum.Value;
    }

    public void Hazards(ReadOnlySpan<double> point, Span<double> hazards, Span<double> gradients)
    {
        gradients.Clear();
        var logAlpha = Jet.LogDispersion(LogAlpha(point));
        for (var i = 0; i < Classes.Count; i++)
        {
            var hazard = law.Hazard(Jet.Predictor(data.Predictor(i, point)), logAlpha);
            hazards[i] = hazard.Value;
            if (!gradients.IsEmpty)
            {
                Vectors.AddScaled(hazard.D0, data.Row(i), gradients.Slice(i * Dimension, columns));
                if (law.IsDispersed)
                {
                    gradients[(i * Dimension) + columns] = hazard.D1;
                }
            }
        }
    }

    private void AddCoefficientTerms(in Jet term, ReadOnlySpan<double> row, Span<double> gradient, Span<double> information)
    {
        if (!gradient.IsEmpty)
        {
            Vectors.AddScaled(term.D0, row, gradient[..columns]);
        }

        if (!information.IsEmpty)
        {
            var size = Dimension;
            Rates.AddOuterProduct(-term.D00, row, information, size);
            for (var j = columns; j < size; j++)
            {
                Vectors.AddScaled(IsAlpha(j) ? -term.D01 : -term.D02, row, information.Slice(j * size, columns));
            }
        }
    }

    private void SetOtherTerms(in Jet sum, Span<double> gradient, Span<double> information)
    {
        var size = Dimension;
        for (var j = columns; j < gradient.Length; j++)
        {
            gradient[j] = IsAlpha(j) ? sum.D1 : sum.D2;
        }

        if (!information.IsEmpty)
        {
            for (var j = columns; j < size; j++)
            {
                for (var k = columns; k <= j; k++)
                {
                    information[(j * size) + k] = -(k < j ? sum.D12 : IsAlpha(j) ? sum.D11 : sum.D22);
                }
            }

            Vectors.Mirror(information, size);
        }
    }

    private bool IsAlpha(int parameter) => law.IsDispersed && parameter == columns;
}
