using MathNet.Numerics;

namespace CrWorkbench.Bayesian.Tests;

/// <summary>
/// Posteriors by brute force: a grid over the parameters, and at each point a sum over N of the full likelihood
/// N!/(N - n)! q^(N - n) P(histories). It shares neither the likelihood nor the negative binomial shortcut with the model.
/// </summary>
internal sealed class ExactPosterior(int seen, int largest, bool uniform = false)
{
    private readonly double[] mass = new double[largest - seen + 1];
    private double otherSum;

    public double Mean => Expect(n => n);

    public double Sd => Math.Sqrt(Expect(n => n * n) - (Mean * Mean));

    /// <summary>The posterior mean of the value given to <see cref="Add"/>.</summary>
    public double Other => otherSum / mass.Sum();

    public static IEnumerable<double> Grid(double from, double to, double step) => Generate.LinearRange(from, step, to);

    /// <summary>Adds a grid point, from its prior density times the probability of the histories seen.</summary>
    public void Add(double density, double missed, double other)
    {
        for (var unseen = 0; unseen < mass.Length; unseen++)
        {
            var term = uniform ? density : density / (seen + unseen);
            (mass[unseen], otherSum) = (mass[unseen] + term, otherSum + (term * other));
            density *= missed * (seen + unseen + 1) / (unseen + 1);
        }
    }

    /// <summary>The probability that N is no more than a number.</summary>
    public double Below(double size) => Expect(n => n <= size ? 1 : 0);

    private double Expect(Func<double, double> function) =>
        mass.Select((p, unseen) => p * function(seen + unseen)).Sum() / mass.Sum();
}
