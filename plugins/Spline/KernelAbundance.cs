namespace CrWorkbench.Spline;

/// <summary>
/// The Horvitz-Thompson estimate from a kernel smooth, whose logits take the place of a model's few parameters.
/// </summary>
internal sealed class KernelAbundance
{
    private readonly SortedAnimals animals;
    private readonly KernelSmooth smooth;
    private readonly string covariate;

    // In sorted order: the odds against being seen, and the hazard's derivative in the logit.
    private readonly (double Odds, double Slope)[] detection;

    public KernelAbundance(SortedAnimals animals, KernelSmooth smooth, string covariate)
    {
        (this.animals, this.smooth, this.covariate) = (animals, smooth, covariate);
        (detection, Weights) = (new (double, double)[animals.Count], new double[animals.Count]);
        for (var i = 0; i < animals.Count; i++)
        {
            var (hazard, slope) = animals.Hazard(i, smooth.Logits[i]);
            detection[i] = (1 / Special.Expm1(hazard), slope);
            Weights[animals.Order[i]] = 1 + detection[i].Odds;
        }
    }

    /// <summary>1 / pi for each class, in the design's order.</summary>
    public double[] Weights { get; }

    /// <summary>The status, with a note for any but ok, and abundance, also by group.</summary>
    public FitResult ToResult(ModelSpec spec)
    {
        var (classes, undetermined) = (animals.Classes, smooth.Undetermined.ToList());
        if (Failure(undetermined) is var (status, reason))
        {
            return FitResult.Withheld(status, classes.Survey, spec, reason);
        }

        var whole = Sum("", _ => true, spec.Level);
        var result = new FitResult(undetermined.Count > 0 ? FitStatus.Boundary : FitStatus.Ok, whole.Observed, whole.Abundance)
        {
            Groups = [.. classes.Groups.Select((name, g) =>
                Sum(name, i => classes.GroupOf(animals.Order[i]) == g, spec.Level, whole))],
            Notes = undetermined.Count == 0 ? [] : [new Note(
                "edge-probability",
                $"The capture probability is estimated at exactly 1 where {Places(undetermined)}, since the animals there were "
                + "caught every time. Nobody like them is thought to have been missed. A larger bandwidth smooths this out.")],
        };
        return Diagnosis.CheckStability(result, classes, Weights);
    }

    private (FitStatus, Note)? Failure(List<(double X, double Logit)> undetermined)
    {
        // A logit without information has run to a probability of 0 or 1, or else any value fits.
        const double Extreme = 7;
        var unseeable = undetermined.FindAll(point => point.Logit < -Extreme);
        if (unseeable.Count > 0 || !(Vectors.LargestMagnitude(Weights) < 1e100))
        {
            return (FitStatus.NoEstimate, new Note(
                "separation",
                "The recaptures within one bandwidth say only that the chance of capture is "
                + $"low{(unseeable.Count > 0 ? " where " : "")}{Places(unseeable)}, so there could be any number of such "
                + "animals. Use a larger bandwidth or a lower degree."));
        }

        return !smooth.Converged ? (FitStatus.NotConverged, Diagnosis.NotConverged)
            : undetermined.Exists(point => point.Logit < Extreme) ? (FitStatus.NotIdentified, Diagnosis.NotIdentified)
            : null;
    }

    private string Places(List<(double X, double Logit)> points) => points.Count == 0
        ? ""
        : $"{covariate} is {Spelling.List(points.Select(point => FormattableString.Invariant($"{point.X:G8}")), 5)}";

    private GroupAbundance Sum(string name, Func<int, bool> includes, double level, GroupAbundance? whole = null)
    {
        var (seen, unseen, sampling, byLogit) = (0.0, 0.0, 0.0, new double[animals.Count]);
        foreach (var i in Enumerable.Range(0, animals.Count).Where(includes))
        {
            var (frequency, (odds, slope)) = (animals.Frequencies[i], detection[i]);
            (seen, unseen, sampling) =
                (seen + frequency, unseen + (frequency * odds), sampling + (frequency * odds * (1 + odds)));
            byLogit[i] = -frequency * odds * (1 + odds) * slope;
        }

        // A group with nobody thought unseen can still hide as many animals as the whole population can.
        var hidden = whole is null ? 0 : whole.Abundance.Upper - whole.Observed;
        return new GroupAbundance(name, (long)seen, unseen < Diagnosis.NoneUnseen
            ? new Abundance(seen, 0, level, [new Interval("bound", seen, seen + hidden)])
            : Intervals.Abundance(seen, seen + unseen, Math.Sqrt(sampling + smooth.Variance(byLogit)), level));
    }
}
