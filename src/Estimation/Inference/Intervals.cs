namespace CrWorkbench.Estimation;

/// <summary>Intervals for abundance from an estimate and its standard error.</summary>
public static class Intervals
{
    /// <summary>N plus or minus z standard errors. It can start below the number seen, so it is never the headline.</summary>
    public static Interval Wald(double estimate, double se, double level)
    {
        var half = Special.NormalCritical(level) * se;
        return new Interval("wald", estimate - half, estimate + half);
    }

    /// <summary>The interval that takes the number unseen to be lognormal (Chao 1987).</summary>
    public static Interval Lognormal(double observed, double estimate, double se, double level)
    {
        var unseen = estimate - observed;
        if (!(unseen > 0))
        {
            return new Interval("lognormal", observed, observed);
        }

        var factor = Math.Exp(Special.NormalCritical(level) * Math.Sqrt(Special.Log1p(se / unseen * (se / unseen))));
        return new Interval("lognormal", observed + (unseen / factor), observed + (unseen * factor));
    }

    /// <summary>An abundance with the lognormal interval as its headline, and the Wald interval.</summary>
    public static Abundance Abundance(double observed, double estimate, double se, double level) =>
        new(estimate, se, level, [Lognormal(observed, estimate, se, level), Wald(estimate, se, level)]);

    /// <summary>
    /// For a group with nobody thought unseen, which has no spread of its own: it cannot hide more animals than the whole
    /// population can.
    /// </summary>
    internal static Interval GroupBound(double seen, FitResult whole) =>
        new("bound", seen, seen + whole.Abundance.Upper - whole.Observed);

    /// <summary>
    /// A probability from its logit and the logit's variance, with the Wald interval carried back from that scale.
    /// </summary>
    public static Parameter Probability(string name, double logit, double variance, double level)
    {
        var (p, half) = (Special.Logistic(logit), Special.NormalCritical(level) * Math.Sqrt(variance));
        return new Parameter(
            name,
            p,
            p * (1 - p) * Math.Sqrt(variance),
            Special.Logistic(logit - half),
            Special.Logistic(logit + half)
        );
    }
}
