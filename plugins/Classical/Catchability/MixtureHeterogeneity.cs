using Mixture = System.Collections.Generic.List<(double Shift, double Share)>;

namespace CrWorkbench.Classical;

/// <summary>
/// Catchability in a few classes. Classes are added one at a time, each from several starts, for as long as they gain anything.
/// They are numbered from the hardest to catch to the easiest, and the intercept is that of the first.
/// </summary>
internal sealed class MixtureHeterogeneity(CaptureDesign design, int classes, ObjectiveOf objectiveOf, FitContext context)
    : Heterogeneity(design, objectiveOf, context)
{
    private const int RandomStartsPerClass = 3;
    private const double EndlessShift = 50;

    // How a class is split in two: the logits apart, and the share of the harder part.
    private static readonly (double Gap, double Share)[] Splits =
        [(2, 0.5), (3, 0.9), (3, 0.15), (0.6, 0.5), (6, 0.97), (2, 0.97), (12, 0.75)];

    public override EffectsLikelihood Likelihood { get; } = new(design, new MixtureEffects(classes));

    public override EffectsFit Search(double[] start)
    {
        var fit = Homogeneous(Design, ObjectiveOf, start, Context);
        for (var count = 2; count <= classes; count++)
        {
            var likelihood = count == classes ? Likelihood : new EffectsLikelihood(Design, new MixtureEffects(count));
            var best = Starts(fit, start, count).Select(point => Maximise(likelihood, point)).Aggregate(Better);
            if (!best.Beats(fit.Maximum, LeastGain))
            {
                break;
            }

            fit = new EffectsFit(likelihood, best);
            fit = InOrder(fit, [.. Enumerable.Range(0, count).OrderBy(k => k == 0 ? 0 : best.Point[start.Length + k - 1])]);
        }

        return fit;
    }

    // A larger N is explained by a class that is hard to catch, and a smaller one by classes that are closer together.
    public override IReadOnlyList<double[]> ProfileStarts(EffectsFit fit, double[] start)
    {
        var (coefficients, support) = Moderate(fit, start);
        return
        [
            Pack(coefficients, Grow(support, Splits[0])),
            Pack(coefficients, Grow(WithHiddenClass(support.Count < classes ? support : support[1..]), Splits[0])),
            Pack(start, Grow([(0, 1)], Splits[1])),
        ];
    }

    public override Func<Random, double> Sampler(EffectsFit fit)
    {
        var support = fit.Support();
        return random =>
        {
            var (left, k) = (random.NextDouble(), 0);
            while (k < support.Count - 1 && (left -= support[k].Share) >= 0)
            {
                k++;
            }

            return support[k].Shift;
        };
    }

    public override (ImmutableArray<Parameter> Table, ImmutableArray<Curve> Curves) Probabilities(EffectsFit fit, double level)
    {
        var (table, curves, count) = (new List<Parameter>(), new List<Curve>(), fit.Support().Count);
        for (var k = 0; k < count; k++)
        {
            var (rows, lines) = base.Probabilities(InOrder(fit, [k, .. Enumerable.Range(0, count).Except([k])]), level);
            table.AddRange(rows.Select(row => count == 1 ? row : row with
            {
                Name = $"{row.Name[0]}[class {k + 1}{(row.Name.Length > 1 ? ", " + row.Name[2..] : "]")}",
            }));
            curves.AddRange(lines.Select(line => count == 1 ? line : line with { Name = $"{line.Name}, class {k + 1}" }));
        }

        return ([.. table], [.. curves]);
    }

    protected override Likelihood Count(Likelihood likelihood) => likelihood with
    {
        Parameters = Likelihood.Dimension,
        BoundedParameters = classes - 1,
        IsRegular = false,
    };

    // The capture frequencies of T occasions fix T - 1 numbers, and K classes have 2K - 1 (Link 2003).
    protected override Note? TooFewOccasions() => Design.Survey.Occasions >= 2 * classes ? null : new Note(
        "too-few-occasions",
        $"A mixture of {classes} classes needs at least {2 * classes} occasions; with {Design.Survey.Occasions}, very "
        + "different population sizes fit equally well. Use "
        + $"{(classes > 2 ? "fewer classes" : "covariates for what differs")}, or heterogeneity=normal, which needs 3.");

    protected override (FitStatus Status, Note Note)? Failure(FitResult result, EffectsFit fit) => result.Status switch
    {
        FitStatus.NoEstimate => (FitStatus.NoEstimate, new Note(
            "uncatchable-class",
            "The best fit has a class of animals that are almost never caught, to explain those seen only once, and such a "
            + $"class could be of any size, so no estimate exists. Try {(classes > 2 ? "fewer classes or " : "")}"
            + "heterogeneity=normal, or report the lower bound of the model chao.")),
        FitStatus.NotConverged when fit.Support().Exists(node => Math.Abs(node.Shift) > EndlessShift) => (
            FitStatus.NotIdentified,
            new Note(
                "overfitted-classes",
                "The classes and covariates together can single out individual animals as certain to be caught or missed, so "
                + "the data say nothing about N. Use fewer terms, or leave out individual.")),
        _ => null,
    };

    protected override FitResult Describe(FitResult result, EffectsFit fit, double level)
    {
        var support = fit.Support();
        result = (result with { Parameters = [.. Shares(fit, support, level), .. Shifts(fit, support, level)] })
            .WithStatistic("classes", support.Count);
        return !IsReduced(fit) ? result : AtBoundary(
            result,
            "fewer-classes",
            $"The captures support only {support.Count} of the {classes} classes: any other is empty or the same as one of "
            + "those, so the estimate is that of "
            + $"{(fit.IsHomogeneous ? "the formula without individual" : $"{support.Count} classes")}. Read the profile "
            + "interval, not the standard error. It may have no upper end, since a spare class could hold animals that are "
            + "never caught.");
    }

    // A tie goes to the maximum that has curvature.
    private static Maximum Better(Maximum leader, Maximum next) =>
        (next.IsProper ? !leader.Beats(next, 1e-9) : next.Beats(leader, 1e-9)) ? next : leader;

    private static double[] Pack(ReadOnlySpan<double> coefficients, Mixture support) =>
    [
        coefficients[0] + support[0].Shift,
        .. coefficients[1..],
        .. support.Skip(1).Select(node => node.Shift - support[0].Shift),
        .. support.Skip(1).Select(node => Math.Log(Math.Max(node.Share, 1e-300) / Math.Max(support[0].Share, 1e-300))),
    ];

    private static Mixture Split(Mixture support, int k, (double Gap, double Share) split) =>
    [
        .. support[..k],
        (support[k].Shift - (split.Gap * (1 - split.Share)), support[k].Share * split.Share),
        (support[k].Shift + (split.Gap * split.Share), support[k].Share * (1 - split.Share)),
        .. support[(k + 1)..],
    ];

    private static Mixture WithHiddenClass(Mixture support) => [(support[0].Shift - 4, 1), .. support];

    // A fit brought back from infinity, so that a search from it can still move.
    private static (double[] Coefficients, Mixture Support) Moderate(EffectsFit fit, double[] start) =>
        fit.Maximum.IsProper
            ? (fit.Coefficients.ToArray(), fit.Support())
            : (start, [.. fit.Support().Select(node =>
                (Math.Clamp(fit.Coefficients[0] + node.Shift - start[0], -3, 4), Math.Max(node.Share, 0.05)))]);

    private static IEnumerable<Parameter> Shares(EffectsFit fit, Mixture support, double level) =>
        support.Count == 1 ? [] : support.Select((node, k) =>
        {
            var rest = support.Where((_, j) => j != k).Sum(other => other.Share);
            double[] gradient =
            [
                .. new double[fit.Coefficients.Length + support.Count - 1],
                .. support.Select((other, j) => j == k ? 1 : -other.Share / rest).Skip(1),
            ];
            return Intervals.Probability(
                $"share[class {k + 1}]", Math.Log(node.Share / rest), fit.Maximum.Variance(gradient), level);
        });

    private static IEnumerable<Parameter> Shifts(EffectsFit fit, Mixture support, double level) =>
        support.Skip(1).Select((node, k) =>
        {
            var se = Math.Sqrt(fit.Maximum.Variance([.. new double[fit.Coefficients.Length + k], 1]));
            var half = Special.NormalCritical(level) * se;
            return new Parameter($"shift[class {k + 2}]", node.Shift, se, Math.Max(0, node.Shift - half), node.Shift + half);
        });

    private Mixture Grow(Mixture support, (double Gap, double Share) split) =>
        support.Count < classes ? Grow(Split(support, support.Count - 1, split), split) : support;

    private IEnumerable<double[]> Starts(EffectsFit smaller, double[] start, int count)
    {
        var (coefficients, support) = Moderate(smaller, start);
        var random = new SeededRandom(Context.Seed, count);
        double[] RandomStart(int _) => Pack(
            [.. start.Select(coefficient => coefficient + (2 * random.NextDouble()) - 1)],
            [.. Enumerable.Range(0, count).Select(_ => ((7 * random.NextDouble()) - 4, 0.05 + random.NextDouble()))]);
        return
        [
            .. Enumerable.Range(0, support.Count)
                .SelectMany(k => Splits.Select(split => Pack(coefficients, Split(support, k, split)))),
            Pack(coefficients, WithHiddenClass(support)),
            .. Enumerable.Range(0, RandomStartsPerClass * count).Select(RandomStart),
        ];
    }

    // The same fit with its classes in another order.
    private EffectsFit InOrder(EffectsFit fit, int[] order)
    {
        var support = fit.Support();
        return order.SequenceEqual(order.Order())
            ? fit
            : fit with { Maximum = Maximise(fit.Likelihood, Pack(fit.Coefficients, [.. order.Select(k => support[k])])) };
    }
}
