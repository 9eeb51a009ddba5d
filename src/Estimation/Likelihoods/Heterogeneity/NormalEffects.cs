namespace CrWorkbench.Estimation;

/// <summary>
/// Normal effects with the one parameter sigma, whose sign does not matter. The integral is a trapezoid rule, which converges
/// geometrically on integrands as smooth as these, and whose step follows sigma and the number of occasions so that the relative
/// error stays near 1e-9. Gauss-Hermite rules of any fixed size fail once sigma times the root of the number of occasions is
/// large, but for a small sigma they are as good with fewer nodes.
/// </summary>
/// <param name="occasions">The number of occasions.</param>
/// <param name="refinement">How many times finer than needed the rule is, for checking it.</param>
internal sealed class NormalEffects(int occasions, double refinement = 1) : Effects
{
    private const double LeastStretch = 1e-100;

    // With fewer occasions than this, it is the logistic's own bend that limits a Gauss-Hermite rule.
    private const int FewOccasions = 8;

    // A history's log probability changes with z no faster than sigma times the occasions. Up to each such steepness, a rule with
    // so many nodes integrates exp(steepness z) to 1e-10.
    private static readonly ShortRule[] ShortRules = [new(0.14, 4), new(0.8, 8), new(1.6, 12), new(2.4, 16)];

    private ShortRule? rule;
    private double sigma;
    private double step;
    private double stretch;

    /// <summary>A bound that keeps a search from following sigma without end.</summary>
    public double MostSigma { get; init; } = double.PositiveInfinity;

    public override int Parameters => 1;

    public override int? Count => rule?.Nodes;

    /// <summary>Shifts and their shares under a rule that is only as fine and as wide as expected frequencies need.</summary>
    public static (double Shift, double Share)[] Coarse(double sigma, Survey survey)
    {
        const double Refinement = 0.7, Reach = 4.5;
        var law = new NormalEffects(survey.Occasions, Refinement);
        law.Set([sigma], default);
        var last = sigma > 0 ? (int)Math.Ceiling(Reach / law.step) : 0;
        var nodes = Enumerable.Range(-last, (2 * last) + 1).Select(law.Node).ToList();
        var total = nodes.Sum(node => Math.Exp(node.LogWeight));
        return [.. nodes.Select(node => (node.Shift, Math.Exp(node.LogWeight) / total))];
    }

    public override bool Set(ReadOnlySpan<double> inputs, LogitRange logits)
    {
        // The error is the integrand's Fourier transform at 2 pi / step. For the sharpest history, caught on half of the
        // occasions, that is a ratio of gamma functions, which these constants hold to 1e-9. The step is smooth in sigma, so the
        // value is too.
        sigma = inputs[0];
        var steepness = refinement == 1 ? Math.Abs(sigma) * Math.Max(occasions, FewOccasions) : double.PositiveInfinity;
        rule = Array.Find(ShortRules, each => steepness <= each.MostSteepness);
        step = 1 / (refinement * double.Hypot(1.1, sigma * Math.Sqrt((0.28 * occasions) + 1.3)));

        // Far beyond the logits only the normal density changes, so nodes spread out there, and their number grows as log sigma.
        stretch = Math.Max(LeastStretch, Math.Abs(sigma) / (5 * (logits.Largest + 5)));
        return Math.Abs(sigma) <= MostSigma;
    }

    public override EffectNode Node(int index)
    {
        var z = Standardised(index);
        if (rule is not null)
        {
            return new EffectNode(sigma * z, rule.Points[index].LogWeight);
        }

        var logSpacing = Math.Log(1 + (z * stretch * z * stretch)) / 2;
        return new EffectNode(sigma * z, logSpacing - (z * z / 2));
    }

    public override void Differentiate(int index, EffectNode node, NodeDerivatives into) =>
        into.ShiftSlopes[0] = Standardised(index);

    private double Standardised(int index) => rule?.Points[index].Shift ?? (Math.Sinh(stretch * step * index) / stretch);

    private sealed record ShortRule(double MostSteepness, int Nodes)
    {
        /// <summary>The rule for a standard normal, from the eigenvectors of its recurrence (Golub and Welsch 1969).</summary>
        public EffectNode[] Points => field ??= Find();

        private EffectNode[] Find()
        {
            var recurrence = new double[Nodes * Nodes];
            for (var k = 1; k < Nodes; k++)
            {
                recurrence[(k * Nodes) + k - 1] = recurrence[((k - 1) * Nodes) + k] = Math.Sqrt(k);
            }

            return Array.ConvertAll(
                SymmetricEigen.Of(recurrence, Nodes), pair => new EffectNode(pair.Value, 2 * Math.Log(Math.Abs(pair.Vector[0]))));
        }
    }
}
