namespace CrWorkbench.Classical;

/// <summary>
/// Catchability in a few classes. Classes are added one at a time, each from several starts, for as long as they gain anything.
/// They are numbered from the hardest to catch to the easiest, and the intercept is that of the first.
/// </summary>
internal sealed class MixtureHeterogeneity(
    CaptureDesign design, int classes, double mostShift, ObjectiveOf objectiveOf, FitContext context)
    : Heterogeneity(design, objectiveOf, context)
{
    private const int RandomStartsPerClass = 3;
    private const double EndlessShift = 50;
    private const double Tie = 1e-9;
    private const double LeastStartingShare = 0.05;

    // With so many kinds of animal times parameters, the starts are worth sharing among threads.
    private const int LeastSharedWork = 5000;

    private static readonly Split[] Splits =
        [new(2, 0.5), new(3, 0.9), new(3, 0.15), new(0.6, 0.5), new(6, 0.97), new(2, 0.97), new(12, 0.75)];

    private static readonly Trouble RatioReached = new(
        FitStatus.Boundary,
        "ratio-reached",
        "The classes are as far apart as the option ratio allows, so the estimate depends on that limit, and a higher one would "
        + "fit better. Read the profile interval, not the standard error.");

    public override EffectsLikelihood Likelihood { get; } = new(design, new MixtureEffects(classes, mostShift));

    public override EffectsFit Search(double[] start)
    {
        var fit = Homogeneous(Design, ObjectiveOf, start, Context);
        for (var count = 2; count <= classes; count++)
        {
            var likelihood = count == classes ? Likelihood : new EffectsLikelihood(Design, new MixtureEffects(count, mostShift));
            var best = MaximiseFromEach(likelihood, [.. Starts(fit, start, count)]).Aggregate(Better);
            if (!best.Beats(fit.Maximum, LeastGain))
            {
                break;
            }

            fit = InOrder(new EffectsFit(likelihood, best));
        }

        return fit;
    }

    // A larger N is explained by a class that is hard to catch, and a smaller one by classes that are closer together.
    public override IReadOnlyList<double[]> ProfileStarts(EffectsFit fit, double[] start)
    {
        var found = Moderate(fit, start);
        var withRoom = found.Classes.Length < classes ? found : found with { Classes = found.Classes[1..] };
        Mixture[] starts =
        [
            found.GrownTo(classes, Splits[0]),
            withRoom.WithHiddenClass().GrownTo(classes, Splits[0]),
            Mixture.Of(Design, start).GrownTo(classes, Splits[1]),
        ];
        return Array.ConvertAll(starts, mixture => mixture.Within(mostShift).PointOf(Likelihood));
    }

    public override EffectSampler Sampler(EffectsFit fit)
    {
        var (shifts, sharesOfClass) = fit.Likelihood.Support(fit.Maximum.Point.AsSpan());
        return (random, animalClass) =>
        {
            var (shares, left, k) = (sharesOfClass[animalClass], random.NextDouble(), 0);
            while (k < shifts.Length - 1 && (left -= shares[k]) >= 0)
            {
                k++;
            }

            return shifts[k];
        };
    }

    public override bool IsAtEdge(EffectsFit fit) => base.IsAtEdge(fit) || IsAtLimit(fit);

    public override (ImmutableArray<Parameter> Table, ImmutableArray<Curve> Curves) Probabilities(EffectsFit fit, double level)
    {
        var estimates = new MixtureEstimates(fit, level);
        return fit.IsHomogeneous ? base.Probabilities(fit, level) : (estimates.Probabilities(), estimates.Curves());
    }

    protected override Likelihood Count(Likelihood likelihood) => likelihood with
    {
        Parameters = Likelihood.Dimension,
        BoundedParameters = classes - 1,
        IsRegular = false,
    };

    // The capture frequencies of T occasions fix T - 1 numbers, and K classes have 2K - 1 (Link 2003).
    protected override Trouble? TooFewOccasions() => Design.Survey.Occasions >= 2 * classes ? null : new Trouble(
        FitStatus.NotIdentified,
        "too-few-occasions",
        $"A mixture of {classes} classes needs at least {2 * classes} occasions; with {Design.Survey.Occasions}, very "
        + "different population sizes fit equally well. Use "
        + $"{(classes > 2 ? "fewer classes" : "covariates for what differs")}, or heterogeneity=normal, which needs 3.");

    protected override Trouble? Failure(FitResult result, EffectsFit fit) => result.Status switch
    {
        FitStatus.NoEstimate when !double.IsFinite(mostShift) => new Trouble(
            FitStatus.NoEstimate,
            "uncatchable-class",
            "The best fit has a class of animals that are almost never caught, to explain those seen only once, and such a "
            + $"class could be of any size, so no estimate exists. Try {(classes > 2 ? "fewer classes or " : "")}"
            + "heterogeneity=normal, or report the lower bound of the model chao."),
        FitStatus.NotConverged when Mixture.Of(fit).Classes.Any(each => Math.Abs(each.Shift) > EndlessShift) => new Trouble(
            FitStatus.NotIdentified,
            "overfitted-classes",
            "The classes and covariates together have so many parameters that some animals become certain to be caught or "
            + "missed, so the data say nothing about N. Use fewer terms, or leave out individual."),
        _ => null,
    };

    protected override FitResult Describe(FitResult result, EffectsFit fit, double level)
    {
        var (estimates, found) = (new MixtureEstimates(fit, level), Mixture.Of(fit).Classes.Length);
        result = estimates.WithCoefficients(result.WithStatistic("classes", found)) with { Parameters = estimates.Parameters() };
        return result.With(IsAtLimit(fit) ? RatioReached : null).With(found < classes ? FewerClasses(found) : null);
    }

    // A tie goes to the maximum that has curvature.
    private static Maximum Better(Maximum leader, Maximum next)
    {
        var wins = next.IsProper ? !leader.Beats(next, Tie) : next.Beats(leader, Tie);
        return wins ? next : leader;
    }

    private static bool IsAtLimit(EffectsFit fit) =>
        ((MixtureEffects)fit.Likelihood.Effects).IsAtLimit(Mixture.Of(fit).Classes[^1].Shift);

    // A fit brought back from infinity, so that a search from it can still move.
    private static Mixture Moderate(EffectsFit fit, double[] start)
    {
        var found = Mixture.Of(fit);
        var moderated = found.Classes.Zip(found.Shares(), (each, share) => new MixtureClass(
            Math.Clamp(found.Coefficients[0] + each.Shift - start[0], -3, 4),
            Math.Log(Math.Max(share, LeastStartingShare)),
            new double[each.Slopes.Length]));
        return fit.Maximum.IsProper ? found : new Mixture(start, [.. moderated]);
    }

    private Trouble FewerClasses(int found) => new(
        FitStatus.Boundary,
        "fewer-classes",
        $"The captures support only {found} of the {classes} classes: any other is empty or the same as one of those, so the "
        + $"estimate is that of {(found == 1 ? "the formula without individual" : $"{found} classes")}. Read the profile "
        + "interval, not the standard error. It may have no upper end, since a spare class could hold animals "
        + "that are never caught.");

    private IEnumerable<Mixture> Starts(EffectsFit smaller, double[] start, int count)
    {
        var found = Moderate(smaller, start);
        var random = new SeededRandom(Context.Seed, count);
        MixtureClass RandomClass(int _) => new(
            (7 * random.NextDouble()) - 4,
            Math.Log(LeastStartingShare + random.NextDouble()),
            new double[found.Classes[0].Slopes.Length]);
        Mixture RandomStart(int _) => new(
            [.. start.Select(coefficient => coefficient + (2 * random.NextDouble()) - 1)],
            [.. Enumerable.Range(0, count).Select(RandomClass)]);
        return
        [
            .. Enumerable.Range(0, found.Classes.Length).SelectMany(k => Splits.Select(split => found.WithSplit(k, split))),
            found.WithHiddenClass(),
            .. Enumerable.Range(0, RandomStartsPerClass * count).Select(RandomStart),
        ];
    }

    private Maximum[] MaximiseFromEach(EffectsLikelihood likelihood, Mixture[] starts)
    {
        var points = Array.ConvertAll(starts, mixture => mixture.Within(mostShift).PointOf(likelihood));
        if (Context.Threads <= 1 || (long)likelihood.Classes.Count * likelihood.Dimension < LeastSharedWork)
        {
            return Array.ConvertAll(points, point => Maximise(likelihood, point));
        }

        var (maxima, count) = (new Maximum[points.Length], starts[0].Classes.Length);
        var options = new ParallelOptions { MaxDegreeOfParallelism = Context.Threads, CancellationToken = Context.Cancellation };
        Parallel.For(0, points.Length, options, k =>
            maxima[k] = Maximise(new EffectsLikelihood(Design, new MixtureEffects(count, mostShift)), points[k]));
        return maxima;
    }

    private EffectsFit InOrder(EffectsFit fit)
    {
        var found = Mixture.Of(fit);
        var ordered = found.InOrder();
        return ordered.Classes.SequenceEqual(found.Classes)
            ? fit
            : fit with { Maximum = Maximise(fit.Likelihood, ordered.PointOf(fit.Likelihood)) };
    }
}
