namespace CrWorkbench.Classical;

/// <summary>
/// The likelihood that a model builds on that of the histories: the conditional one itself, or the one that contains N.
/// </summary>
internal delegate IObjective ObjectiveOf(EffectsLikelihood likelihood);

/// <summary>
/// A maximum, with the likelihood that it belongs to. That may have fewer classes than were asked for, or no effects.
/// </summary>
internal sealed record EffectsFit(EffectsLikelihood Likelihood, Maximum Maximum)
{
    public bool IsHomogeneous => Likelihood.Effects.Inputs == 0;

    public ReadOnlySpan<double> Coefficients => Maximum.Point.AsSpan()[..Likelihood.Design.Matrix.Columns];
}

/// <summary>What <c>individual</c> means in one fit: a family of effects, how to search it, and how to report on it.</summary>
internal abstract class Heterogeneity(CaptureDesign design, ObjectiveOf objectiveOf, FitContext context)
{
    /// <summary>A richer model must gain more log-likelihood than this, or the simpler one within it is the answer.</summary>
    protected const double LeastGain = 1e-7;

    public static ModelOption<int> ClassesOption { get; } =
        ModelOption.WholeNumber("classes", "How many classes of catchability a mixture has.", 2, 2, 8);

    public static ModelOption<double> RatioOption { get; } = ModelOption.Number(
        "ratio", "How many times the odds of capture may differ between a mixture's classes; no limit if not given.", above: 1);

    /// <summary>The likelihood of the whole family.</summary>
    public abstract EffectsLikelihood Likelihood { get; }

    protected CaptureDesign Design => design;

    protected FitContext Context => context;

    protected ObjectiveOf ObjectiveOf => objectiveOf;

    /// <summary>The option that picks the family; the first choice is the default.</summary>
    public static ModelOption<string> Option(params string[] choices) =>
        ModelOption.Choice("heterogeneity", "How catchability varies among animals, when the formula has individual.", choices);

    /// <summary>The family that a specification asks for; null without <c>individual</c>.</summary>
    /// <exception cref="InputException">The options do not suit the formula.</exception>
    public static Heterogeneity? Of(
        CaptureDesign design, ModelSpec spec, ModelOption<string> option, ObjectiveOf objectiveOf, FitContext context)
    {
        var (formula, recapture) = (design.Matrix.Formula, design.Matrix.Recapture);
        ModelOption[] ofMixture = [ClassesOption, RatioOption, CaptureFormulas.SharesOption];
        if (!formula.Has(TermKinds.Individual))
        {
            return ofMixture.Prepend(option).FirstOrDefault(spec.Has) is not { } needless ? null : throw new InputException(
                $"The option {needless.Name} describes the term individual, which '{formula}' does not have. Add "
                + "'+ individual' to the formula, or leave the option out.");
        }

        var impliesMixture = !spec.Has(option) && (spec.Has(RatioOption) || spec.Has(CaptureFormulas.SharesOption));
        var law = impliesMixture ? "mixture" : spec.Get(option);
        if (law != "mixture" && ofMixture.FirstOrDefault(spec.Has) is { } foreign)
        {
            throw new InputException(
                $"The option {foreign.Name} belongs to a mixture. Add --set heterogeneity=mixture, or leave it out.");
        }

        var lacksIntercept = !formula.HasIntercept || (recapture?.Has(TermKinds.Individual) == true && !recapture.HasIntercept);
        var mostShift = spec.Has(RatioOption) ? Math.Log(spec.Get(RatioOption)) : double.PositiveInfinity;
        return law switch
        {
            "normal" => new NormalHeterogeneity(design, objectiveOf, context),
            "beta" => new BetaHeterogeneity(design, objectiveOf, context),
            _ when lacksIntercept => throw new InputException(
                "Each class of a mixture has its own intercept, so the formula cannot remove it. Leave out '0' or '- 1'."),
            _ => new MixtureHeterogeneity(design, spec.Get(ClassesOption), mostShift, objectiveOf, context),
        };
    }

    /// <summary>The fit in which animals do not differ.</summary>
    public static EffectsFit Homogeneous(CaptureDesign design, ObjectiveOf objectiveOf, double[] start, FitContext context)
    {
        var likelihood = new EffectsLikelihood(design, new MixtureEffects(1));
        return new EffectsFit(likelihood, Newton.Maximise(objectiveOf(likelihood), start, context.Cancellation));
    }

    /// <summary>The simplest member of the family that fits as well as any, from moderate coefficients.</summary>
    public abstract EffectsFit Search(double[] start);

    /// <summary>Where a profile over the whole family should start, as <see cref="WarmSearch"/> takes it.</summary>
    public abstract IReadOnlyList<double[]> ProfileStarts(EffectsFit fit, double[] start);

    /// <summary>The profile of the number unseen over the whole family, for a conditional fit.</summary>
    public virtual Func<double, ProfilePoint> Profile(EffectsFit fit, Baseline baseline) =>
        new FullLikelihood(Likelihood).Profile(ProfileStarts(fit, baseline.Start), null, context.Cancellation);

    /// <summary>Where else a profile should look, given the estimate of the number unseen; null if its starts suffice.</summary>
    public virtual SpreadScan? Scan(double unseen, double[] start) => null;

    /// <summary>Draws one animal's effect.</summary>
    public abstract EffectSampler Sampler(EffectsFit fit);

    /// <summary>
    /// Whether a fit lies on the family's edge, where curvature says nothing about the parameters that it lacks.
    /// </summary>
    public virtual bool IsAtEdge(EffectsFit fit) => fit.Likelihood.Dimension < Likelihood.Dimension;

    /// <summary>
    /// Completes the result of a fit with what the family knows: the cause of any trouble, and its own parameters.
    /// </summary>
    /// <param name="result">The result as the likelihood alone shows it.</param>
    /// <param name="fit">The fit behind it.</param>
    /// <param name="baseline">The same formula without effects, whose failures are better explained in its own words.</param>
    /// <param name="level">The confidence level.</param>
    public FitResult Explain(FitResult result, EffectsFit fit, Baseline baseline, double level)
    {
        result = result with { Likelihood = result.Likelihood is null ? null : Count(result.Likelihood) };
        var trouble = result.IsWithheld && baseline.Result is { IsWithheld: true, Notes: [var reason, ..] } plain
            ? new Trouble(plain.Status, reason.Code, reason.Message)
            : TooFewOccasions() ?? (fit.IsHomogeneous ? null : Failure(result, fit));
        if (trouble is not null)
        {
            return Withhold(result, trouble);
        }

        return result.IsWithheld ? result : Describe(result, fit, level);
    }

    /// <summary>
    /// Why no search could give an estimate, when the fit without effects does not already say; null if one could.
    /// </summary>
    public Trouble? Obstacle(Baseline baseline) => TooFewOccasions() is { } tooFew && !baseline.Result.IsWithheld ? tooFew : null;

    /// <summary>The fitted capture probabilities, as a table and as curves.</summary>
    public virtual (ImmutableArray<Parameter> Table, ImmutableArray<Curve> Curves) Probabilities(EffectsFit fit, double level) =>
        (CaptureProbabilities.Table(design.Matrix, fit.Maximum, level),
            CaptureProbabilities.Curves(design.Matrix, fit.Maximum, level));

    protected Maximum Maximise(EffectsLikelihood likelihood, ReadOnlySpan<double> start) =>
        Newton.Maximise(objectiveOf(likelihood), start, context.Cancellation);

    /// <summary>The likelihood with every parameter of the family counted, also those that the fit did not need.</summary>
    protected abstract Likelihood Count(Likelihood likelihood);

    protected abstract Trouble? TooFewOccasions();

    /// <summary>Why a fit with effects gives no estimate; null if it gives one, or has no cause to add.</summary>
    protected abstract Trouble? Failure(FitResult result, EffectsFit fit);

    protected abstract FitResult Describe(FitResult result, EffectsFit fit, double level);

    private static FitResult Withhold(FitResult result, Trouble trouble)
    {
        var bound = result.IsWithheld ? result.Abundance : Abundance.Withheld(result.Abundance.Level);
        return new FitResult(FitStatus.Ok, result.Observed, bound) { Likelihood = result.Likelihood, Search = result.Search }
            .With(trouble);
    }
}
