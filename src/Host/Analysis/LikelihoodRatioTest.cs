using CrWorkbench.Estimation;
using CrWorkbench.Host.Output;
using MathNet.Numerics;

namespace CrWorkbench.Host.Analysis;

/// <summary>The likelihood-ratio test of a model against a larger one that contains it.</summary>
public sealed class LikelihoodRatioTest : IPrintable
{
    private readonly FitResult smaller;
    private readonly FitResult larger;
    private readonly int bounded;

    internal LikelihoodRatioTest(FitResult one, FitResult other)
    {
        (smaller, larger) = one.Likelihood?.Parameters <= other.Likelihood?.Parameters ? (one, other) : (other, one);
        if (Obstacle() is { } obstacle)
        {
            throw new InputException($"{Text.Label(smaller)} cannot be tested against {Text.Label(larger)}: {obstacle}.");
        }

        var (small, large) = (smaller.Likelihood!, larger.Likelihood!);
        Statistic = 2 * (large.LogLik - small.LogLik) is > 1e-7 and var gain ? gain : 0;
        Df = (int)(large.Parameters - small.Parameters);
        bounded = Math.Clamp(large.BoundedParameters - small.BoundedParameters, 0, Df);

        // Each parameter that cannot go below 0 sits there half the time under the smaller model (Self and Liang 1987).
        P =
            Statistic == 0
                ? 1
                : Enumerable
                    .Range(0, bounded + 1)
                    .Where(idle => idle < Df)
                    .Sum(idle =>
                        SpecialFunctions.Binomial(bounded, idle)
                        / Math.Pow(2, bounded)
                        * SpecialFunctions.GammaUpperRegularized((Df - idle) / 2.0, Statistic / 2)
                    );
    }

    /// <summary>Twice the gain in log-likelihood.</summary>
    public double Statistic { get; }

    /// <summary>The number of parameters added.</summary>
    public int Df { get; }

    /// <summary>The chance of so large a gain if the smaller model is true.</summary>
    public double P { get; }

    IEnumerable<Table> IPrintable.Tables() =>
        [
            new(
                $"{Text.Label(smaller)} against {Text.Label(larger)}",
                ["statistic", "df", "p"],
                [
                    [Statistic, Df, P],
                ]
            )
            {
                Notes =
                    bounded > 0
                        ? ["The smaller model lies on a boundary of the larger, so p comes from a mixture of chi-square laws."]
                        : [],
            },
        ];

    object IPrintable.ToJson() =>
        new
        {
            smaller = smaller.Id,
            larger = larger.Id,
            statistic = Statistic,
            df = Df,
            p = P,
            boundary = bounded > 0,
        };

    private string? Obstacle()
    {
        if (smaller.Likelihood is not { } small || larger.Likelihood is not { } large || smaller.IsWithheld || larger.IsWithheld)
        {
            return "both need a maximised likelihood and an estimate";
        }

        var (inner, outer) = (Formula.Parse(smaller.Spec.Formula), Formula.Parse(larger.Spec.Formula));

        // Terms show nesting only within one family, or where the smaller model leaves no room for families to differ.
        var related =
            inner.Has(TermKinds.Individual) || small.BoundedParameters > 0
                ? smaller.Model == larger.Model && smaller.Spec.Options.SequenceEqual(larger.Spec.Options)
                : smaller.Model == larger.Model || large.BoundedParameters > 0 || inner.Columns.IsEmpty;
        return Comparison.Footing(smaller) != Comparison.Footing(larger)
                ? "their likelihoods are not of the same data on the same basis"
            : !small.IsRegular || !large.IsRegular
                ? "no chi-square law holds for mixtures, penalised fits or selected models; compare them by AICc"
            : !related || !inner.IsNestedIn(outer) || large.Parameters == small.Parameters || large.LogLik < small.LogLik - 1e-5
                ? "neither is a special case of the other; compare them by AICc"
            : null;
    }
}
