using MathNet.Numerics.Distributions;

namespace CrWorkbench.Classical;

/// <summary>
/// A fit of <c>huggins</c> in which each session adds a normal effect to its logits, so that a thin session's chance of capture
/// is drawn towards that of the rest. Each animal stands for the mean of 1/pi over its session's effect, given the captures.
/// </summary>
internal sealed class RandomSessions
{
    private const string SpreadName = "sessionSigma";
    private const double FirstSpread = 0.5;
    private const double EndlessSpread = 8;

    // A smaller estimate of a spread is 0.
    private const double LeastSpread = 1e-4;

    private static readonly Trouble Alike = new(
        FitStatus.Boundary,
        "sessions-alike",
        "The sessions differ no more in their chance of capture than chance alone would give, so the estimates are those of one "
        + $"shared formula. Their intervals leave out differences too small to show: see the upper end of {SpreadName}.");

    private static readonly Trouble AnimalsAlike = new(
        FitStatus.Boundary,
        "sigma-zero",
        "The captures show no more difference between animals than chance alone would give, so sigma is 0 and the estimates are "
        + "those of the formula without individual. Their intervals leave out differences too small to "
        + "show, which would make N larger.");

    private static readonly Trouble Endless = new(
        FitStatus.NoEstimate,
        "endless-sessions",
        "The more the sessions or the animals are allowed to differ, the better the model fits, without end, so no estimate "
        + "exists. Leave out individual or the option sessions, or put what differs between sessions in the formula.");

    private readonly CaptureDesign design;
    private readonly FitContext context;
    private readonly SessionEffectsLikelihood likelihood;
    private readonly Maximum maximum;
    private readonly double[] start;

    public RandomSessions(CaptureDesign design, Baseline baseline, FitContext context)
    {
        (this.design, this.context) = (design, context);
        Effects ofAnimals = HasSigma
            ? new NormalEffects(design.Survey.Occasions) { MostSigma = 2 * EndlessSpread }
            : new MixtureEffects(1);
        likelihood = new SessionEffectsLikelihood(design, ofAnimals) { MostTau = 2 * EndlessSpread };
        start = HasSigma ? [.. baseline.Start, FirstSpread] : baseline.Start;
        maximum = Newton.Maximise(likelihood, [.. start, FirstSpread], context.Cancellation);
    }

    public static ModelOption<string> Option { get; } = ModelOption.Choice(
        "sessions",
        "With random, each session's chance of capture differs from the formula's by a normal effect, so that sessions with few "
        + "animals can borrow from the rest.",
        "fixed",
        "random");

    private bool HasSigma => design.Matrix.Formula.Has(TermKinds.Individual);

    private double Tau => Math.Abs(maximum.Point[^1]);

    private double Sigma => HasSigma ? Math.Abs(maximum.Point[^2]) : 0;

    /// <summary>Whether a specification asks for random sessions.</summary>
    /// <exception cref="InputException">It does, and the survey or the other options do not suit them.</exception>
    public static bool AreAsked(Survey survey, ModelSpec spec, Heterogeneity? family)
    {
        var asked = spec.Get(Option) == "random";
        if (asked && !survey.HasSessions)
        {
            throw new InputException(
                "The option sessions=random needs a joint fit of several sessions. Give --session, and leave out --each.");
        }

        if (asked && (family is not (null or NormalHeterogeneity) || spec.Get(ConditionalFit.IntervalOption) == "profile"))
        {
            throw new InputException(
                "With sessions=random, individual can only be normal, and the interval lognormal. Leave out the other options.");
        }

        return asked;
    }

    public FitResult Result(ModelSpec spec)
    {
        var survey = design.Survey;
        if (Math.Max(Tau, Sigma) > EndlessSpread || maximum.Reason == StopReason.NotFinite)
        {
            return FitResult.Withheld(maximum.Reason == StopReason.NotFinite ? Troubles.NotConverged : Endless, survey, spec);
        }

        var (sums, joint) = (Sums(), WithEffects());
        var result = Intervals.WithBounds(sums.ToResult(Diagnosis.Of(sums, joint), joint, spec, context), survey);
        if (result.IsWithheld)
        {
            return result;
        }

        result = Coefficients.Add(result, CaptureProbabilities.Predictor, design.Matrix, joint) with
        {
            Notes = result.Notes.AddRange(design.Matrix.Notes),
            Parameters = HasSigma ? [SessionSigma(spec.Level), AnimalSigma(spec.Level)] : [SessionSigma(spec.Level)],
            Likelihood = new Likelihood(
                LikelihoodBasis.Histories, maximum.Value, likelihood.Dimension, (double)survey.Observed * survey.Occasions)
            {
                BoundedParameters = HasSigma ? 2 : 1,
            },
        };
        result = result.With(Tau < LeastSpread ? Alike : null).With(HasSigma && Sigma < LeastSpread ? AnimalsAlike : null);
        result = result.Parameters.Aggregate(result, (sofar, spread) => sofar.WithStatistic(spread.Name, spread.Estimate));
        var isDetailed = context.Detail == FitDetail.Full || FittedHistories.WantsOnlyFrequencies(context);
        return isDetailed ? WithDetails(result, spec.Level) : result;
    }

    /// <summary>Draws surveys in which each session has its estimated size, and a new effect.</summary>
    public Func<Random, Survey> Simulator()
    {
        var (weights, point, tau, sigma) = (Sums().Weights.ToArray(), maximum.Point, Tau, Sigma);
        EffectSampler? ofAnimal = HasSigma ? (random, _) => Normal.Sample(random, 0, sigma) : null;
        return random =>
        {
            double[] effects = [.. design.Survey.Sessions.Select(_ => Normal.Sample(random, 0, tau))];
            return new HistorySimulator(Shifted(effects), point.AsSpan(), weights) { Effect = ofAnimal }.Draw(random);
        };
    }

    private CaptureDesign Shifted(double[] effects) =>
        design.WithShifts(animalClass => effects[design.Survey.SessionOf(design.Classes.Representative(animalClass))]);

    // The errors of the predicted effects are independent of each other and of the parameters' errors. Each is one more
    // parameter, in units of its standard error, so that groups within a session share it.
    private Maximum WithEffects() => maximum.WithIndependent(likelihood.Sessions.Length);

    private HorvitzThompson Sums()
    {
        var ofClass = new (PredictedDetection Detection, int Error)[design.Classes.Count];
        foreach (var (s, (_, integral)) in likelihood.Sessions.Index())
        {
            foreach (var detection in integral.Predict(maximum.Point.AsSpan()))
            {
                Array.ForEach(detection.Stratum.Classes, i => ofClass[i] = (detection, likelihood.Dimension + s));
            }
        }

        void AddGradient(int animalClass, double weight, Span<double> target)
        {
            var (detection, error) = ofClass[animalClass];
            detection.AddGradient(weight, target);
            target[error] += weight * detection.EffectSlope;
        }

        var hazards = Array.ConvertAll(ofClass, entry => entry.Detection.Hazard);
        var sums = new HorvitzThompson(design.Classes, likelihood.Dimension + likelihood.Sessions.Length, hazards, AddGradient);

        // The variance of which animals were seen is a square of the odds, so its mean holds their variance too.
        sums.Correct(new double[hazards.Length], Array.ConvertAll(ofClass, entry => entry.Detection.OddsVariance));
        return sums;
    }

    private Parameter SessionSigma(double level)
    {
        var (tau, se) = Tau < LeastSpread ? (0, double.NaN) : (Tau, SeOf(likelihood.Dimension - 1));
        if (context.Detail == FitDetail.Estimates)
        {
            return new Parameter(SpreadName, tau, se, double.NaN, double.NaN);
        }

        var profile = new SpreadProfile(likelihood, EndlessSpread, context.Cancellation);
        var (lower, upper) = tau > 0 && maximum.IsProper
            ? profile.Around(maximum, level)
            : profile.From(tau, se, maximum.Value, start, level);
        return new Parameter(SpreadName, tau, se, lower, upper);
    }

    private Parameter AnimalSigma(double level)
    {
        var (sigma, se) = Sigma < LeastSpread ? (0, double.NaN) : (Sigma, SeOf(likelihood.Dimension - 2));
        var wald = Intervals.Wald(sigma, se, level);
        return new Parameter("sigma", sigma, se, Math.Max(0, wald.Lower), wald.Upper);
    }

    private double SeOf(int parameter) => Math.Sqrt(maximum.Variance([.. new double[parameter], 1]));

    // Probabilities are those of the median session, and the histories' are at each session's predicted effect.
    private FitResult WithDetails(FitResult result, double level)
    {
        var point = maximum.Point.AsSpan();
        var (effects, rows) = (new double[design.Survey.Sessions.Length], new List<object?[]>());
        foreach (var (session, integral) in likelihood.Sessions)
        {
            integral.Integrate(point);
            var mean = integral.Nodes.Sum(node => node.Weight * node.Z);
            var sd = Math.Sqrt(integral.Nodes.Sum(node => node.Weight * (node.Z - mean) * (node.Z - mean)));
            effects[session] = Tau < LeastSpread ? 0 : point[^1] * mean;
            rows.Add([design.Survey.Sessions[session].Name, effects[session], Tau < LeastSpread ? 0 : Tau * sd]);
        }

        var predicted = Shifted(effects);
        var marginal = HasSigma ? new EffectsLikelihood(predicted, new NormalEffects(design.Survey.Occasions)) : null;
        result = marginal is null
            ? FittedHistories.Add(result, predicted, point)
            : FittedHistories.Add(result, marginal, point[..^1]);
        return result with
        {
            Probabilities = CaptureProbabilities.Table(design.Matrix, maximum, level),
            Curves = CaptureProbabilities.Curves(design.Matrix, maximum, level),
            Tables = [new Table("Effects of the sessions on the logit of capture", ["session", "effect", "se"], rows)],
        };
    }
}
