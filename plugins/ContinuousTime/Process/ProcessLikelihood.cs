namespace CrWorkbench.ContinuousTime;

/// <summary>
/// The log density of the times of the finds, given one or more for each animal: the sum over cells of finds times log rate, less
/// rate times days at risk, less log(1 - exp(-hazard)) for each animal, whose hazard is its naive rate summed over the window.
/// </summary>
internal sealed class ProcessLikelihood(ProcessDesign design) : IConditionalLikelihood
{
    private readonly double[] eta = new double[design.Layout.Cells];
    private readonly double[] weights = new double[design.Layout.Cells];
    private readonly double[] residuals = new double[design.Layout.Cells];
    private readonly double[] naive = new double[design.Layout.FirstCells];
    private readonly double[] hazardGradient = new double[design.Matrix.Columns];

    public int Dimension => design.Matrix.Columns;

    public AnimalClasses Classes => design.Classes;

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient, Span<double> information) =>
        EvaluateTilted(point, 0, gradient, information);

    public double EvaluateTilted(ReadOnlySpan<double> point, double tilt, Span<double> gradient, Span<double> information)
    {
        gradient.Clear();
        information.Clear();
        var value = 0.0;
        for (var i = 0; i < Classes.Count; i++)
        {
            var seen = Classes.Frequencies[i] * Jet.Predictor(Hazard(i, point) - tilt).LogDetection();
            value -= seen.Value;
            for (var cell = 0; cell < eta.Length; cell++)
            {
                var (events, exposure) = (design.Events[(i * eta.Length) + cell], design.Exposures[(i * eta.Length) + cell]);
                var expected = exposure == 0
                    ? 0
                    : exposure * (cell < naive.Length ? naive[cell] / design.Lengths[cell] : Math.Exp(eta[cell]));
                value += (events * eta[cell]) - expected;
                weights[cell] = expected + (cell < naive.Length ? seen.D0 * naive[cell] : 0);
                residuals[cell] = events - weights[cell];
            }

            if (!gradient.IsEmpty)
            {
                design.AddRows(i, residuals, gradient);
            }

            if (!information.IsEmpty)
            {
                design.AddCrossProducts(i, weights, information);
                Array.Clear(hazardGradient);
                design.AddRows(i, naive, hazardGradient);
                Rates.AddOuterProduct(seen.D00, hazardGradient, information, Dimension);
            }
        }

        Vectors.Mirror(information, information.IsEmpty ? 0 : Dimension);
        return value;
    }

    public void Hazards(ReadOnlySpan<double> point, Span<double> hazards, Span<double> gradients)
    {
        gradients.Clear();
        for (var i = 0; i < Classes.Count; i++)
        {
            hazards[i] = Hazard(i, point);
            if (!gradients.IsEmpty)
            {
                design.AddRows(i, naive, gradients.Slice(i * Dimension, Dimension));
            }
        }
    }

    // Leaves the class's log rates in eta, and each first cell's part of the hazard in naive.
    private double Hazard(int animalClass, ReadOnlySpan<double> point)
    {
        design.Predict(animalClass, point, eta);
        var hazard = 0.0;
        for (var cell = 0; cell < naive.Length; cell++)
        {
            hazard += naive[cell] = design.Lengths[cell] * Math.Exp(eta[cell]);
        }

        return hazard;
    }
}
