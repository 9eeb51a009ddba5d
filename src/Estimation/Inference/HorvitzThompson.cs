namespace CrWorkbench.Estimation;

/// <summary>
/// Abundance as the sum over the animals seen of 1/pi, where pi = 1 - exp(-hazard) is an animal's chance of being seen. Its
/// variance is the sum of (1 - pi)/pi^2, for which animals were seen, plus a delta-method term for the fitted parameters.
/// </summary>
public sealed class HorvitzThompson
{
    private readonly double[] weights;
    private readonly Sums total;
    private readonly Sums[] groups;

    /// <summary>Adds up the classes.</summary>
    /// <param name="classes">The animals seen.</param>
    /// <param name="hazards">For each class, minus the log of its chance of never being seen.</param>
    /// <param name="gradients">The hazards' gradients in the parameters, class after class.</param>
    public HorvitzThompson(AnimalClasses classes, ReadOnlySpan<double> hazards, ReadOnlySpan<double> gradients)
    {
        var parameters = gradients.Length / classes.Count;
        Classes = classes;
        weights = new double[classes.Count];
        total = new Sums(parameters);
        groups = [.. classes.Groups.Select(_ => new Sums(parameters))];
        for (var i = 0; i < weights.Length; i++)
        {
            var odds = 1 / Special.Expm1(hazards[i]);
            weights[i] = 1 + odds;
            total.Add(classes.Frequencies[i], odds, gradients.Slice(i * parameters, parameters));
            if (groups.Length > 0)
            {
                groups[classes.GroupOf(i)].Add(classes.Frequencies[i], odds, gradients.Slice(i * parameters, parameters));
            }
        }
    }

    /// <summary>The animals seen.</summary>
    public AnimalClasses Classes { get; }

    /// <summary>For each class, 1/pi: how many animals of the population each of its members stands for.</summary>
    public ReadOnlySpan<double> Weights => weights;

    /// <summary>The estimated number never seen.</summary>
    public double Unseen => total.Unseen;

    internal ReadOnlySpan<double> Gradient => total.Gradient;

    /// <summary>
    /// The result at a maximum: its status, with a note for any but ok; abundance, also by group; and each record's weight.
    /// The model adds its likelihood and coefficients.
    /// </summary>
    public FitResult ToResult(Maximum maximum, ModelSpec spec, FitContext context)
    {
        var survey = Classes.Survey;
        var (status, note) = Diagnosis.Of(this, maximum);
        var result = new FitResult(status, survey.Observed, Abundance.Withheld(spec.Level))
        {
            Notes = note is null ? [] : [note],
            Search = maximum.Record,
        };
        return result.IsWithheld
            ? result
            : Diagnosis.CheckStability(
                result with
                {
                    Abundance = total.Abundance(maximum, spec.Level),
                    Groups =
                    [
                        .. groups.Select(
                            (sums, g) =>
                                new GroupAbundance(Classes.Groups[g], (long)sums.Seen, sums.Abundance(maximum, spec.Level))
                        ),
                    ],
                    RecordValues =
                        context.Detail == FitDetail.Full
                            ? result.RecordValues.Add(FitResult.WeightKey, Classes.PerRecord(weights))
                            : result.RecordValues,
                },
                Classes,
                weights
            );
    }

    private sealed class Sums(int parameters)
    {
        private double samplingVariance;

        public double Seen { get; private set; }

        public double Unseen { get; private set; }

        public double[] Gradient { get; } = new double[parameters];

        public void Add(double animals, double odds, ReadOnlySpan<double> hazardGradient)
        {
            var spread = animals * odds * (1 + odds);
            Seen += animals;
            Unseen += animals * odds;
            samplingVariance += spread;
            Vectors.AddScaled(-spread, hazardGradient, Gradient);
        }

        public Abundance Abundance(Maximum maximum, double level) =>
            Unseen < Diagnosis.NoneUnseen
                ? Intervals.Abundance(Seen, Seen, 0, level)
                : Intervals.Abundance(Seen, Seen + Unseen, Math.Sqrt(samplingVariance + maximum.CurvedVariance(Gradient)), level);
    }
}
