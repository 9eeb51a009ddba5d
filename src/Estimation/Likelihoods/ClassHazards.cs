namespace CrWorkbench.Estimation;

/// <summary>A likelihood whose classes fall in strata, each with one hazard that depends on only some parameters.</summary>
internal interface IStratifiedHazards : IConditionalLikelihood
{
    /// <summary>For each stratum, the parameters that it depends on.</summary>
    int[][] Reach { get; }

    /// <summary>Each class's stratum.</summary>
    int[] StrataOfClasses();

    /// <summary>
    /// Finds each class's hazard and, unless they are null, each stratum's slopes of it in the parameters of its
    /// <see cref="Reach"/>. False when the point is out of bounds.
    /// </summary>
    bool FindHazards(ReadOnlySpan<double> point, Span<double> hazards, double[][]? slopes);
}

/// <summary>The hazards of a likelihood's classes at the last point that was asked for, with their gradients.</summary>
internal class ClassHazards(IConditionalLikelihood likelihood)
{
    private double[] gradients = [];

    public double[] Values { get; } = new double[likelihood.Classes.Count];

    /// <summary>The table that suits a likelihood.</summary>
    public static ClassHazards Of(IConditionalLikelihood likelihood) =>
        likelihood is EffectsLikelihood or AutomaticLikelihood { Sparsity: not null }
            ? new StratumHazards((IStratifiedHazards)likelihood)
            : new ClassHazards(likelihood);

    /// <summary>Moves to a point. False when that is out of bounds.</summary>
    public virtual bool Find(ReadOnlySpan<double> point, bool withGradients)
    {
        var length = withGradients ? Values.Length * likelihood.Dimension : 0;
        gradients = gradients.Length < length ? new double[length] : gradients;
        likelihood.Hazards(point, Values, gradients.AsSpan(0, length));
        return !double.IsNaN(Values[0]);
    }

    /// <summary>Adds a multiple of a class's gradient.</summary>
    public virtual void AddGradient(int animalClass, double weight, Span<double> target) =>
        Vectors.AddScaled(weight, Gradient(animalClass), target);

    /// <summary>Adds a multiple of the gradient's outer product to an information matrix, packed or whole.</summary>
    public virtual void AddOuterProduct(int animalClass, double weight, Span<double> information, Sparsity? packing) =>
        Symmetric.AddOuter(information, packing, weight, Gradient(animalClass));

    private Span<double> Gradient(int animalClass) => gradients.AsSpan(animalClass * likelihood.Dimension, likelihood.Dimension);

    // Keeps one gradient for each stratum, in only the parameters that the stratum depends on.
    private sealed class StratumHazards(IStratifiedHazards strata) : ClassHazards(strata)
    {
        private readonly IStratifiedHazards strata = strata;
        private readonly int[] stratumOfClass = strata.StrataOfClasses();
        private readonly double[][] slopes = Array.ConvertAll(strata.Reach, parameters => new double[parameters.Length]);

        public override bool Find(ReadOnlySpan<double> point, bool withGradients) =>
            strata.FindHazards(point, Values, withGradients ? slopes : null);

        public override void AddGradient(int animalClass, double weight, Span<double> target)
        {
            var (parameters, gradient) = (strata.Reach[stratumOfClass[animalClass]], slopes[stratumOfClass[animalClass]]);
            for (var i = 0; i < parameters.Length; i++)
            {
                target[parameters[i]] += weight * gradient[i];
            }
        }

        public override void AddOuterProduct(int animalClass, double weight, Span<double> information, Sparsity? packing)
        {
            var (parameters, gradient) = (strata.Reach[stratumOfClass[animalClass]], slopes[stratumOfClass[animalClass]]);
            for (var i = 0; i < parameters.Length && weight != 0; i++)
            {
                if (packing is null)
                {
                    AddGradient(animalClass, weight * gradient[i], information[(parameters[i] * strata.Dimension)..]);
                    continue;
                }

                for (var j = 0; j <= i; j++)
                {
                    information[packing.IndexOf(parameters[i], parameters[j])] += weight * gradient[i] * gradient[j];
                }
            }
        }
    }
}
