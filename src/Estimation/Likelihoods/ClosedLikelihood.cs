namespace CrWorkbench.Estimation;

/// <summary>Some groups whose numbers unseen must add up to a total.</summary>
internal sealed record UnseenTotal(int[] Groups, double Total);

/// <summary>
/// The likelihood that contains N, with one number unseen for each group. Those numbers are maximised out at every point, so that
/// a search never meets their bound at 0. Every animal of a group must have the same hazard. The value leaves out
/// <see cref="Constant"/>.
/// </summary>
internal sealed class ClosedLikelihood : ISparseObjective
{
    private readonly ICompleteLikelihood histories;
    private readonly int[] classOfGroup;
    private readonly ClassHazards hazards;
    private readonly double[] unseenPerAnimal;
    private readonly double[] sensitivities;
    private readonly double[] multipliers;

    public ClosedLikelihood(ICompleteLikelihood histories)
    {
        var (classes, groups) = (histories.Classes, Math.Max(1, histories.Classes.Groups.Length));
        (this.histories, classOfGroup, Seen, Unseen) = (histories, new int[groups], new double[groups], new double[groups]);
        (sensitivities, multipliers) = (new double[groups], new double[groups]);
        (hazards, unseenPerAnimal) = (ClassHazards.Of(histories), new double[classes.Count]);
        for (var i = 0; i < classes.Count; i++)
        {
            classOfGroup[classes.GroupOf(i)] = i;
            Seen[classes.GroupOf(i)] += classes.Frequencies[i];
        }
    }

    public int Dimension => histories.Dimension;

    public Sparsity? Sparsity => (histories as ISparseObjective)?.Sparsity;

    public AnimalClasses Classes => histories.Classes;

    /// <summary>By group, the number seen.</summary>
    public double[] Seen { get; }

    /// <summary>By group, the number unseen at the last point.</summary>
    public double[] Unseen { get; }

    public int[] AllGroups => [.. Enumerable.Range(0, Seen.Length)];

    /// <summary>The totals to keep, of groups that do not overlap. The other groups are free.</summary>
    public IReadOnlyList<UnseenTotal> Held { get; set; } = [];

    /// <summary>
    /// The sum of n log n. Without it the value stays as large as its rounding errors, which is how a search judges them.
    /// </summary>
    public double Constant => Seen.Sum(seen => seen * Math.Log(seen));

    /// <summary>The profile log-likelihood of the number unseen in some groups, on the scale of <see cref="Evaluate"/>.</summary>
    public Func<double, ProfilePoint> Profile(
        int[] groups, IReadOnlyList<double[]> starts, SpreadScan? scan, CancellationToken cancellation)
    {
        var search = new WarmSearch(this, starts, cancellation) { Scan = scan };
        return total =>
        {
            Held = [new UnseenTotal(groups, total)];
            var maximum = search.Maximise(Special.Log1p(total));
            MoveTo(maximum.Point.AsSpan());
            return new ProfilePoint(maximum.Value, multipliers[groups[0]]);
        };
    }

    /// <summary>Finds <see cref="Unseen"/> at a point. False when that is out of bounds.</summary>
    public bool MoveTo(ReadOnlySpan<double> point)
    {
        if (!hazards.Find(point, withGradients: true))
        {
            return false;
        }

        Array.Clear(multipliers);
        for (var g = 0; g < Seen.Length; g++)
        {
            (Unseen[g], sensitivities[g]) = UnseenCount.Best(Seen[g], Hazard(g));
        }

        foreach (var held in Held)
        {
            Share(held);
        }

        return double.IsFinite(Hazard(0));
    }

    /// <summary>
    /// For some free groups at the last point: the variance of their number unseen given the parameters, and its gradient.
    /// </summary>
    public (double Variance, double[] Gradient) Spread(int[] groups)
    {
        var gradient = new double[Dimension];
        foreach (var g in groups)
        {
            hazards.AddGradient(classOfGroup[g], -sensitivities[g], gradient);
        }

        return (groups.Sum(g => sensitivities[g]), gradient);
    }

    /// <summary>A group's hazard at the last point.</summary>
    public double Hazard(int group) => hazards.Values[classOfGroup[group]];

    public double[] HazardGradient(int group)
    {
        var gradient = new double[Dimension];
        hazards.AddGradient(classOfGroup[group], 1, gradient);
        return gradient;
    }

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient, Span<double> information)
    {
        if (!MoveTo(point))
        {
            return double.NaN;
        }

        for (var i = 0; i < unseenPerAnimal.Length; i++)
        {
            unseenPerAnimal[i] = Unseen[histories.Classes.GroupOf(i)] / Seen[histories.Classes.GroupOf(i)];
        }

        var packing = Symmetric.PackingOf(this, information);
        var value = histories.EvaluateWithUnseen(point, unseenPerAnimal, gradient, information);
        for (var g = 0; g < Seen.Length; g++)
        {
            value += FullLikelihood.LogFallingFactorial(Unseen[g], Seen[g]) - (Seen[g] * Math.Log(Seen[g]));
            hazards.AddOuterProduct(classOfGroup[g], information.IsEmpty ? 0 : -sensitivities[g], information, packing);
        }

        // Each number unseen follows its hazard, which flattens the likelihood, except as far as its total is held.
        foreach (var held in Held.Where(held => held.Groups.Length > 1))
        {
            var (variance, slope) = Spread(held.Groups);
            Symmetric.AddOuter(information, packing, variance > 0 && !information.IsEmpty ? 1 / variance : 0, slope);
            value -= multipliers[held.Groups[0]] * (held.Groups.Sum(g => Unseen[g]) - held.Total);
        }

        return value;
    }

    // Shares out a total, by adding one Lagrange multiplier to each hazard. The sum is convex in it, so Newton's method rises to
    // the root from any point below: the multiplier at which one group would hold them all, or its own first step from 0.
    private void Share(UnseenTotal held)
    {
        var multiplier = held.Groups.Max(g => UnseenCount.Derivatives(Seen[g], held.Total).Slope - Hazard(g));
        if (held.Groups.Length > 1 && held.Total > 0 && held.Groups.Sum(g => sensitivities[g]) is > 0 and var slope)
        {
            multiplier = Math.Max(multiplier, (held.Groups.Sum(g => Unseen[g]) - held.Total) / slope);
        }

        for (var iteration = 0; iteration < 100; iteration++)
        {
            double excess = -held.Total, sensitivity = 0;
            foreach (var g in held.Groups)
            {
                multipliers[g] = multiplier;
                (Unseen[g], sensitivities[g]) = held.Groups.Length == 1 || held.Total == 0
                    ? (held.Total, 0)
                    : UnseenCount.Best(Seen[g], Hazard(g) + multiplier);
                (excess, sensitivity) = (excess + Unseen[g], sensitivity + sensitivities[g]);
            }

            if (!(excess > 1e-13 * (1 + held.Total) && multiplier + (excess / sensitivity) > multiplier))
            {
                break;
            }

            multiplier += excess / sensitivity;
        }
    }
}
