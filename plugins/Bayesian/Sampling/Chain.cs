using MathNet.Numerics.Distributions;

namespace CrWorkbench.Bayesian;

/// <summary>
/// One Markov chain over the parameters, with two moves: a jump to an independent draw from the proposal (Tierney 1994), and
/// for posteriors that it fits badly, a Hamiltonian trajectory in its standard coordinates (Neal 2011).
/// </summary>
internal sealed class Chain
{
    private const double TrajectoryLength = 1.7;
    private const int MostLeaps = 40;

    // A trajectory whose squared momentum passes this has diverged, towards points that are slow to evaluate and sure to be
    // refused.
    private const double RunawaySpeed = 200;

    private readonly Posterior posterior;
    private readonly Random random;
    private readonly double[] momentum;
    private readonly double[] gradient;
    private double[] point;
    private double[] hazards;
    private double[] trial;
    private double[] trialHazards;
    private double logDensity = double.NegativeInfinity;

    /// <summary>
    /// Starts from a point drawn twice as widely as the approximation, so that chains which fail to meet can be told.
    /// </summary>
    public Chain(Posterior posterior, Approximation approximation, Random random)
    {
        (this.posterior, this.random) = (posterior, random);
        var (size, classes) = (posterior.Dimension, posterior.Design.Classes.Count);
        (point, trial, momentum, gradient) = (new double[size], new double[size], new double[size], new double[size]);
        (hazards, trialHazards) = (new double[classes], new double[classes]);
        Normal.Samples(random, momentum, 0, 1);
        foreach (var width in (double[])[2, 0.5, 0])
        {
            approximation.Centre.CopyTo(trial);
            Arrays.AddProduct(width, approximation.Root, momentum, trial);
            if (Consider(posterior.LogDensity(trial, trialHazards), 0))
            {
                break;
            }
        }
    }

    public ReadOnlySpan<double> Point => point;

    /// <summary>Each class's hazard at <see cref="Point"/>.</summary>
    public ReadOnlySpan<double> Hazards => hazards;

    /// <summary>Whether a start was found at which the posterior is not zero.</summary>
    public bool HasStarted => double.IsFinite(logDensity);

    /// <summary>Returns whether the chain moved. The point offered goes to <paramref name="offers"/> either way.</summary>
    public bool Jump(Proposal proposal, Trace? offers, double logScale)
    {
        var (there, value) = (proposal.Draw(random, trial), posterior.LogDensity(trial, trialHazards));
        offers?.AddProposal(trial, trialHazards, Math.Exp(value - there - logScale));
        return Consider(value, proposal.LogDensity(point) - there);
    }

    /// <summary>Returns whether the chain moved. The step is drawn from below <paramref name="longestStep"/>.</summary>
    public bool Glide(Approximation approximation, double longestStep)
    {
        var step = longestStep * (1 - (0.5 * random.NextDouble()));
        var leaps = (int)Math.Clamp(Math.Round(TrajectoryLength / step), 1, MostLeaps);
        foreach (ref var value in momentum.AsSpan())
        {
            value = Normal.Sample(random, 0, 1);
        }

        // Moving before the first push needs no gradient at either end. The gradient leaves out a uniform prior of N, which
        // costs a little acceptance and no accuracy.
        var energy = Arrays.Dot(momentum, momentum) / 2;
        point.CopyTo(trial, 0);
        for (var leap = 0; leap < leaps; leap++)
        {
            Arrays.AddProduct(leap == 0 ? step / 2 : step, approximation.Root, momentum, trial);
            if (!double.IsFinite(posterior.Evaluate(trial, gradient, [])))
            {
                return false;
            }

            Arrays.AddProduct(step, approximation.Root, gradient, momentum);
            if (!(Arrays.Dot(momentum, momentum) < RunawaySpeed + (4 * momentum.Length)))
            {
                return false;
            }
        }

        Arrays.AddProduct(step / 2, approximation.Root, momentum, trial);
        return Consider(posterior.LogDensity(trial, trialHazards), energy - (Arrays.Dot(momentum, momentum) / 2));
    }

    // The Metropolis-Hastings rule for the trial point, whose log posterior is the value.
    private bool Consider(double value, double logProposalRatio)
    {
        if (!(Math.Log(1 - random.NextDouble()) < value - logDensity + logProposalRatio))
        {
            return false;
        }

        (point, trial, hazards, trialHazards, logDensity) = (trial, point, trialHazards, hazards, value);
        return true;
    }
}
